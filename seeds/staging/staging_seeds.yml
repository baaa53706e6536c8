seeds:
  - name: eu_members
    description: >
      The members of the European Union, from their year of accession. EU27 is the Union without
      the United Kingdom in every year. One row per group and country.
    config:
      column_types: {group_code: varchar, country: varchar, first_year: integer, last_year: integer}

  - name: euro_exchange_rates
    description: >
      US dollars and pounds per euro: yearly means of the European Central Bank's daily reference
      rates. The rates before 1999 are those of the ECU, which Eurostat's euros of those years are;
      they are model-recalled from Eurostat's table ert_bil_eur_a, and were not checked against it.
      One row per year.
    config:
      column_types: {year: integer, usd_per_eur: double, gbp_per_eur: double}

  - name: prodcom_to_hs
    description: >
      The HS codes of each Prodcom code, tabulated from Eurostat's tables from Prodcom to the
      Combined Nomenclature of 2008 to 2014, 2016 to 2018, 2021 and 2024 (reuse with credit; that of
      2024 may be a national office's edition). The HS codes are of the revision in force in each
      list's year. Codes with a letter are left out. One row per code and run of lists.
    config:
      column_types: {prodcom_code: varchar, first_year: integer, last_year: integer, hs_codes: varchar}
