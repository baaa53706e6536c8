models:
  - name: stg_element_production
    description: >
      Output in tonnes of element, or gross where gross_hs_code is set. The country may be WORLD.
      An empty cell stays, as unknown. One row per figure in indicators/.
    config: {materialized: view}

  - name: stg_governance
    description: Estimates on the World Bank's scale. One row per figure in indicators/.
    config: {materialized: view}
