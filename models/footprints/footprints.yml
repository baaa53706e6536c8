models:
  - name: footprint_sources
    description: >
      The tables to solve: hybrid, mrio, or linked (national tables alone). One row per source and
      year.
  - name: extension_rows
    description: >
      The rows of those tables' extensions. One row per source, year, `origin_key` (the sheet or
      folder) and label.
  - name: footprint_stressor_list
    description: >
      These stressors and their sums, under their published names. One row per source, year and
      stressor.
  - name: converted_national_stressors
    description: >
      National environmental accounts in the units of the table they enter. One row per country,
      year, stressor and activity.
  - name: hybrid_axes
    description: >
      The position of each row and column of the hybrid tables. One row per axis, region and code.
  - name: hybrid_cells
    description: Supply, use and final demand by position. One row per cell that is not zero.
  - name: footprint_runs
    description: >
      One row per source and year. The results are Parquet files in `folder`, shown as views
      (macro `solved_footprints`). A run is kept until its files, settings or code change.
  - name: footprint_origin_concentration
    description: >
      How concentrated the origins of a metal's ore footprint are, from the table nearest in time.
      One row per country, year of trade and element.
  - name: footprints_issues
    description: What the footprints set aside, estimated or doubted. One row per finding.
