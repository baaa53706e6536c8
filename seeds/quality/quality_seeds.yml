version: 2

seeds:
  - name: data_issue_kinds
    description: >
      The catalogue of data issues. One row per kind. A grave kind leaves a result empty or puts a
      headline figure in doubt, a notable one can move single figures, and a minor one is routine.
    config:
      column_types: {issue: varchar, gravity: varchar, meaning: varchar, remedy: varchar}
  - name: source_credits
    description: >
      Whom to credit. One row per source. `used_by` lists the layouts of files that come from it, or
      says that it ships and serves every build with `trade` or with the `detail`.
    config:
      column_types: {terms: varchar}
