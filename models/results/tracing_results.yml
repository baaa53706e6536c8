models:
  - name: hs_names
    description: The name and stage of every HS code of the working revision. One row per code.
    columns:
      - &hs_code
        name: hs_code
        data_type: varchar
        description: Six digits, in the working revision.
      - name: hs_name
        data_type: varchar
        description: English name of the code, or of its closest code in HS 2017.
      - name: stage
        data_type: varchar
        description: Key of stages.
      - name: end_use
        data_type: varchar
        description: As in products; NULL where the code has none of its own.

  - name: stages
    description: The stages of processing in their order, for sorting a chart. One row per stage.
    columns:
      - name: stage
        data_type: varchar
        description: As in products, hs_names and element_trade.
      - name: position
        data_type: integer
        description: From 1 for ore to 7 for scrap.
      - name: label
        data_type: varchar
        description: A name to show.

  - name: statistic_sources
    description: >
      The statistics as your files state them, and how each became tonnes of product. It holds all
      trade, and the production of codes with a content, of countries but not of groups. One row per
      country, year, flow type, HS code, source, stated code and basis.
    columns:
      - &country
        name: country
        data_type: varchar
        description: Key of countries.
      - &year
        name: year
        data_type: integer
        description: Year of the statistics.
      - name: flow_type
        data_type: varchar
        description: production, import or export.
      - *hs_code
      - name: source
        data_type: varchar
        description: The kind of file, such as baci, comtrade, prodcom or user.
      - name: stated_code
        data_type: varchar
        description: The Prodcom code, or the HS code in the file's own revision.
      - name: stated_quantity
        data_type: double
        description: >
          In stated_unit; NULL where none is stated. Trade is summed over partners, and is the part
          that falls to hs_code. Production is that of the whole stated code.
      - name: stated_unit
        data_type: varchar
        description: t, or Prodcom's unit.
      - name: stated_value
        data_type: double
        description: The value that goes with stated_quantity.
      - name: currency
        data_type: varchar
        description: USD or EUR.
      - name: basis
        data_type: varchar
        description: As in observations.
      - name: conversion
        data_type: varchar
        description: Each conversion, estimate or split, in words; NULL where there was none.
      - name: tonnes
        data_type: double
        description: The gross weight counted for hs_code; NULL where it is unknown.
      - name: input_rows
        data_type: varchar
        description: The files, and in each up to three rows of that code, the largest first.

  - name: use_sources
    description: >
      The share of each user in a product's domestic use before balancing, and where it came from.
      One row per country, year, product with an HS code and activity. Empty with the proportional
      method.
    columns:
      - *country
      - *year
      - name: product_code
        data_type: varchar
        description: Key of products.
      - name: activity_code
        data_type: varchar
        description: Key of activities.
      - name: pattern_share
        data_type: double
        description: The share in the pattern of use.
      - name: share
        data_type: double
        description: The share that balancing starts from, after any update by a monetary use table.
      - name: source
        data_type: varchar
        description: Of the pattern. It is rule (model-labelled), us_2017 or exiobase.
      - name: note
        data_type: varchar
        description: The reason of the rule, or the US commodity.
      - name: table_row
        data_type: varchar
        description: The product code in the monetary use table; NULL where none updated the pattern.
      - name: table_year
        data_type: integer
        description: The year of that table.
      - name: input_rows
        data_type: varchar
        description: The file and first row of table_row.

  - name: measure_flows
    description: >
      The flows of element_cycle that add up to a measure such as into_use. One row per measure and
      flow.
    columns:
      - name: measure
        data_type: varchar
        description: As in element_totals, which does not publish all of them.
      - name: from_node
        data_type: varchar
        description: Key of nodes.
      - name: to_node
        data_type: varchar
        description: Key of nodes.
      - name: sign
        data_type: integer
        description: 1, or -1 for a flow that is subtracted.
