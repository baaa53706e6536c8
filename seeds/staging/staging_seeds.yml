seeds:
  - name: eu_members
    description: >
      The members of the European Union, from their year of accession. EU27 is the Union without
      the United Kingdom in every year. One row per group and country.
    config:
      column_types: {group_code: varchar, country: varchar, first_year: integer, last_year: integer}
