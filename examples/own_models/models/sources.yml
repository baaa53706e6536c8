sources:
  - name: elemflow
    database: elemflow
    schema: main
    tables:
      - name: element_totals
      - name: countries
