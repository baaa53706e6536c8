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
  - name: activity_roles
    description: Model-labelled role of EXIOBASE's activities. An unlisted industry is `other`.
  - name: use_affinities
    description: >
      Model-labelled factors on EXIOBASE's pattern of use, one column per activity role. The rows
      that match a product's stage, end use, BEC class and HS 2017 prefix multiply.
    config:
      column_types:
        applies_to: varchar
        mine: double
        metal: double
        collector: double
        chemical: double
        materials: double
        metal_goods: double
        machinery: double
        electrical: double
        electronics: double
        road_vehicles: double
        other_vehicles: double
        construction: double
        network: double
        vehicle_repair: double
        health: double
        other: double
        household: double
        government: double
        investment: double
        inventory: double
