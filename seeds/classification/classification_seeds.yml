version: 2

seeds:
  - name: hs2017_to_cpc21
    description: >
      Links from HS 2017 to CPC 2.1, by the UN Statistics Division, as compiled in
      bonsai-classifications 2.1.2 (MIT, copyright 2023 Getting The Data Right project).
    config:
      column_types: {hs2017: varchar, cpc21: varchar}
  - name: cpc21_to_exiobase
    description: >
      Links from CPC 2.1 to EXIOBASE products, from the annex of PANORAMA D5.2
      (Yamamoto, Amatuni, Rodrigues, Merciai and Mogollón 2020). Wastes are blank there.
    config:
      column_types: {cpc21: varchar, exiobase_code: varchar}
  - name: gap_links
    description: Model-labelled EXIOBASE products for the HS 2017 codes that the annex leaves out.
    config:
      column_types: {hs2017: varchar, primary_exiobase_code: varchar}
  - name: link_overrides
    description: Model-labelled corrections of the annex, for lead, zinc and tin ores and for fuels.
    config:
      column_types: {hs2017: varchar}
  - name: stage_rules
    description: Model-labelled stage of processing by HS 2017 prefix. The longest prefix wins.
    config:
      column_types: {hs_prefix: varchar}
  - name: lifetimes
    description: >
      End use and lifetime by HS 2017 prefix. Model-compiled: a row's source is its starting
      figure, and a row without one is an estimate.
    config:
      column_types:
        hs_code: varchar
        mean_years: double
        sd_years: double
        weibull_shape: double
        weibull_scale: double
  - name: ore_grades
    description: >
      Model-labelled metal content of traded ores, by HS prefix. Where the composition tables give
      the content of `element`, that figure is used instead.
    config:
      column_types: {hs_prefix: varchar, element: varchar, metal_fraction: double}
  - name: standard_activities
    description: >
      The activities of EXIOBASE's hybrid tables, named as in bonsai-classifications 2.1.2, with
      model-labelled roles and NACE Rev. 2 codes. Where an activity has several codes,
      `nace_weights` gives the percentage of each in its United States output of 2017 (Bureau of
      Economic Analysis). One row per activity.
    config:
      column_types: {nace_codes: varchar, nace_weights: varchar}
  - name: castings
    description: >
      Products for Prodcom's castings, which have no HS code, with the HS code whose contents they
      borrow and their model-labelled users in percent. One row per product.
    config:
      column_types: {prodcom_class: varchar, content_hs2017: varchar}
