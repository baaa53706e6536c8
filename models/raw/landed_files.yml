models:
  - name: landed_files
    description: >
      The files of the data folder, and what each was recognised as. One row per file. Their rows
      are kept as Parquet under work/landed, and shown as views in schema raw (macro `raw`).
