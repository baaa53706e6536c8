seeds:
  - name: unit_factors
    description: >
      Kilograms of product per Prodcom unit, for all goods or for those under an HS prefix. Rows whose
      basis is model-labelled are typical densities and grades from general knowledge, not checked
      against a publication.
    config:
      column_types:
        {unit: varchar, hs_code: varchar, kg_per_unit: double, score: double, basis: varchar, note: varchar}
