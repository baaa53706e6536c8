models:
  - name: shipped_use_shares
    description: >
      The default users of every HS code: a rule where there is one, or else the United States'
      users of 2017 times the affinities. One row per HS code and activity; a code's shares sum to 1.

  - name: starting_use_shares
    description: >
      The pattern of use before a monetary table updates it. In order of preference it is a rule,
      the country's physical table times the affinities, the US pattern, or the world's physical
      table. One row per country, product and activity; a product's shares sum to 1.

  - name: use_shares
    description: >
      The share of each activity in the domestic use of a product, from which balancing starts.
      One row per country, year, product and activity; a product's shares sum to 1.
