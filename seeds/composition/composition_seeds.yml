seeds:
  - name: copper_content
    description: >
      Copper per kg of net product weight, by HS2017 heading or code. Model-compiled estimates
      for European trade around 2018, reviewed by no person. `source` credits a published
      starting figure where there is one; `low` and `high` are a judged 90% range.
    config: &content
      column_types:
        hs_code: varchar
        mass_fraction: double
        low: double
        high: double
        score: double
        basis: varchar
        source: varchar
        note: varchar
  - name: aluminium_content
    description: Aluminium, as copper_content. Model-compiled estimates.
    config: *content
  - name: cobalt_content
    description: Cobalt, as copper_content. Model-compiled estimates, an order of magnitude only.
    config: *content
  - name: tantalum_content_revised
    description: Tantalum, as copper_content. Model-compiled estimates, an order of magnitude only.
    config: *content
  - name: tantalum_content_paper
    description: >
      Tantalum by HS2017 code, from table 8 of Yamamoto et al., PANORAMA deliverable 5.2 (2020),
      after Deetman et al. (2018), with the adjusted value where the table has one.
    config:
      column_types:
        {hs_code: varchar, mass_fraction: double, score: double, source: varchar, note: varchar}
  - name: world_mine_production
    description: >
      World output in tonnes of element, from the USGS Mineral Commodity Summaries 2025
      (public domain). One row per element and year. Aluminium is smelter metal.
    config:
      column_types:
        {element: varchar, year: integer, tonnes: double, source: varchar, note: varchar}
