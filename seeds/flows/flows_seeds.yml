version: 2

seeds:
  - name: measures
    description: The flows that each measure of element_totals sums.
    config:
      column_types: {account: varchar, condition: varchar}
