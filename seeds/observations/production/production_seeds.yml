seeds:
  - name: prodcom_to_cpc21
    description: >
      Prodcom codes of mixed years with their CPC 2.1 subclasses; used for codes that no Prodcom list
      in the data folder holds. Derived from bonsai-classifications 2.1.2 (MIT, © 2023 Getting The Data
      Right project), after Eurostat and the UN Statistics Division.
    config:
      column_types: {prodcom_code: varchar, cpc_code: varchar}

  - name: cpa21_to_cpc21
    description: >
      CPA 2.1 goods (the first six digits of a Prodcom code) with their CPC 2.1 subclasses; used for
      codes that prodcom_to_cpc21 lacks. Same origin and licence as that table.
    config:
      column_types: {cpa_code: varchar, cpc_code: varchar}

  - name: unit_factors
    description: >
      Kilograms of product per Prodcom unit, for all goods or for those under an HS prefix. Rows whose
      basis is model-labelled are typical densities and grades from general knowledge, not checked
      against a publication.
    config:
      column_types:
        {unit: varchar, hs_code: varchar, kg_per_unit: double, score: double, basis: varchar, note: varchar}

  - name: euro_exchange_rates
    description: >
      US dollars per euro: yearly means of the European Central Bank's daily reference rates. Earlier
      and later years take the nearest rate.
    config:
      column_types: {year: integer, usd_per_eur: double}
