models:
  - name: stg_element_production
    description: >
      Output in tonnes of element, or gross where gross_hs_code is set. The country may be WORLD.
      The process is mine, smelter, primary_metal, secondary_metal or metal (both of these).
      An empty cell stays, as unknown. One row per figure in indicators/.
    config: {materialized: view}

  - name: stg_governance
    description: Estimates on the World Bank's scale. One row per figure in indicators/.
    config: {materialized: view}
