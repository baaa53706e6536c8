models:
  - name: stg_countries
    description: >
      Every country and group that can occur, with the region of the supply-use table that holds it.
      One row per country.

  - name: stg_group_members
    description: >
      The members of EU27 and EU28; an empty year is open. One row per group and country.
    config: {materialized: view}

  - name: stg_selection
    description: The countries and years asked for, as result codes; empty for all. One row.

  - name: stg_trade_files
    description: >
      The revision of rows that state none, and whether they need sifting. One row per trade file
      and year.
    config: {materialized: ephemeral}

  - name: stg_trade_rows
    description: >
      The rows of all trade files but plain BACI, each with the reason if it is left out. One row
      per row of a file.

  - name: stg_trade_reports
    description: >
      The kept rows of stg_trade_rows, with parts summed and World cut to what its partners leave
      over. One row per reported flow, unit and presence of a weight.
    data_tests:
      - conserves_total:
          name: staged_trade_keeps_tonnes
          description: The trade between named countries must be that of the rows that were kept.
          arguments:
            column: >-
              if('UNSPECIFIED' in (exporter, importer), 0, coalesce(tonnes, 0))
            upstream: ref('stg_trade_rows')
            upstream_column: coalesce(tonnes, 0)
            upstream_where: >-
              left_out is null and not list_has_any([exporter, importer], ['WORLD', 'UNSPECIFIED'])
            per: [source, year]

  - name: stg_trade
    description: >
      Six-digit trade from all sources, each reported flow once. Mirror flows and sources still
      overlap. A view, since it can have hundreds of millions of rows.
    config: {materialized: view}

  - name: stg_reporter_reliability
    description: BACI's unreliability of reported quantities; lower is better. One row per country.
    config: {materialized: view}

  - name: stg_hs_correlations
    description: UNSD's links between HS revisions. One row per pair of codes.

  - name: stg_bec
    description: Broad Economic Categories, revision 4. One row per HS code and category.
    config: {materialized: view}

  - name: stg_prodcom
    description: >
      Prodcom statistics as published, in whole units and euros. One row per country, year and code.

  - name: stg_prodcom_list
    description: Units and production types. One row per list year and Prodcom code.
    config: {materialized: view}

  - name: stg_prodcom_links
    description: One row per list year, Prodcom code and HS prefix.

  - name: stg_exiobase_regions
    description: One row per region of the supply-use table.

  - name: stg_exiobase_products
    description: One row per product of the supply-use table.

  - name: stg_exiobase_activities
    description: One row per industry or final demand category.

  - name: stg_exiobase_flows
    description: One row per non-zero cell of supply, use and final demand.
    config: {materialized: view}

  - name: stg_exiobase_extensions
    description: One row per non-zero cell of the extensions.
    config: {materialized: view}

  - name: stg_user_bills_of_materials
    description: One row per code or range, exporter, year and material in the user's bills.
    config: {materialized: view}

  - name: stg_user_material_contents
    description: One row per material, element and year in the user's tables.
    config: {materialized: view}

  - name: stg_user_compositions
    description: One row per code or range in the user's composition tables.
    config: {materialized: view}

  - name: stg_user_factors
    description: One row per row of the user's tables of factors.
    config: {materialized: view}

  - name: stg_user_production
    description: One row per country, year and HS code in each of the user's production tables.
    config: {materialized: view}

  - name: stg_user_overrides
    description: One row per row of the user's overrides.
    config: {materialized: view}

  - name: stg_user_constraints
    description: One row per row of the user's constraints.
    config: {materialized: view}

  - name: stg_trade_issues
    description: What staging left out of trade, or doubts. One row per finding.
    config: {materialized: ephemeral}

  - name: staging_issues
    description: What reading left out, assumed or doubted. One row per finding.

unit_tests:
  - name: world_counts_only_beyond_its_partners
    model: stg_trade_reports
    given:
      - input: ref('stg_trade_rows')
        format: csv
        rows: |
          source,year,reporter,reported_flow,exporter,importer,hs_revision,hs_code,value_usd,tonnes
          comtrade,2018,GBR,import,WORLD,GBR,2017,740311,18000,3
          comtrade,2018,GBR,import,DEU,GBR,2017,740311,6000,1
          comtrade,2018,GBR,import,FRA,GBR,2017,740311,12000,2
          comtrade,2018,GBR,import,WORLD,GBR,2017,740400,9000,5
          comtrade,2018,GBR,import,DEU,GBR,2017,740400,2000,1
    expect:
      format: csv
      rows: |
        exporter,hs_code,tonnes
        DEU,740311,1
        FRA,740311,2
        DEU,740400,1
        UNSPECIFIED,740400,4
