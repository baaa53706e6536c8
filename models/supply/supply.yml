models:
  - name: partner_trade
    description: >
      What each country or group trades with the outside.
      One row per country, year, element, stage, direction and partner.

  - name: product_supply
    description: >
      Production and trade in tonnes of product, for countries with production statistics.
      One row per country, year and code.

  - name: stage_production
    description: >
      Output from the best source that has it. One row per country, year, element and stage.

  - name: supplier_concentration
    description: >
      One row per country, year, element and stage in which at least half of the imports have a
      named supplier.
    config: {materialized: view}

  - name: stage_risks
    description: The rows of supply_risk.
    data_tests:
      - unique_grain:
          name: supply_risk_is_unique
          arguments: {columns: [country, year, element, stage]}

  - name: trade_totals
    description: >
      Imports, exports and mine output straight from the statistics.
      One row per country, year, element and measure.

unit_tests:
  - name: suppliers_are_weighted_by_governance
    model: supplier_concentration
    given:
      - input: ref('trade_areas')
        rows: [{year: 2018}]
      - input: ref('stg_governance')
        rows:
          - {country: CHL, year: 2018, estimate: 2.5}
          - {country: PER, year: 2018, estimate: -2.5}
      - input: ref('partner_trade')
        rows:
          - {country: DEU, year: 2018, is_import: true, partner: CHL, tonnes: 3}
          - {country: DEU, year: 2018, is_import: true, partner: PER, tonnes: 1}
          - {country: DEU, year: 2018, is_import: false, partner: FRA, tonnes: 9}
    expect:
      rows:
        - {supplier_hhi: 0.625, top_supplier: CHL, governance_weighted_hhi: 0.0625}
