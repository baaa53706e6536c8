models:
  - name: issue_kinds
    description: What each kind of data issue means, and what to do about it. One row per kind.
    columns:
      - name: issue
        data_type: varchar
        description: The kind, as in data_issues.
      - name: gravity
        data_type: varchar
        description: >
          grave (a result is empty or a headline figure is in doubt; every build prints these),
          notable (single figures may be off) or minor (routine).
      - name: meaning
        data_type: varchar
        description: What the kind of finding means.
      - name: remedy
        data_type: varchar
        description: What you can do about it.
