models:
  - name: input_files
    description: The data files of this build. One row per file, or per member of an archive.
    columns:
      - name: path
        data_type: varchar
        description: Path within the data folder; a member of an archive reads a.zip/b.csv.
      - name: source
        data_type: varchar
        description: The source that the file belongs to, such as baci or composition.
      - name: layout
        data_type: varchar
        description: What the file was recognised as.
      - name: rows
        quote: true
        data_type: bigint
        description: Rows read; NULL for a file that is only listed.
      - name: sha256
        data_type: varchar
        description: Checksum of the file, or of the archive that holds it.
      - name: caveat
        data_type: varchar
        description: >
          made_up or estimated where the file's name or a note in its folders says so; otherwise
          NULL.

  - name: credits
    description: >
      Whom to credit for the published data that this build used, from your files or shipped. One row
      per source. Your own tables, and files that a column mapping reads, are in input_files.
    columns:
      - name: source
        data_type: varchar
        description: The data set.
      - name: used_for
        data_type: varchar
        description: What the build took from it.
      - name: credit
        data_type: varchar
        description: Its makers, and the paper to cite.
      - name: terms
        data_type: varchar
        description: Its licence in short; NULL where you must ask the publisher.
      - name: files
        data_type: varchar
        description: Its files in the data folder; NULL for data that ships with elemflow.

  - name: build_info
    description: How this result was built. One row per setting.
    columns:
      - name: key
        data_type: varchar
        description: >
          format_version (of the tables), elemflow_version, commit (where known, and ending in
          -modified if files were edited since), seeds_hash (of all shipped tables), libraries
          (their versions), each var that shapes the result,
          base_year (of the supply-use table), and made_up_input and estimated_input (the sources
          with that caveat in input_files).
      - name: value
        data_type: varchar
        description: The value as text; NULL where there is none.
