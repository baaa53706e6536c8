models:
  - name: compared_statistics
    description: >
      Published as statistics_comparison. One row per country, year, element, flow type and product.

  - name: compared_supply_use
    description: >
      Published as exiobase_comparison. One row per country, year, EXIOBASE product and measure.

  - name: met_constraints
    description: Published as constraint_results. One row per constraint, country and year.

  - name: implausible_trade
    description: Rows of quality_issues, one per trade total that mine output cannot explain.
    config: {materialized: view}

  - name: trade_left_out
    description: >
      Trade that a balanced table lacks because it has no product for it. One row per country,
      year, element and direction.
    config: {materialized: view}

  - name: disputed_mine_output
    description: Rows of quality_issues, one per mine output that the balanced table contradicts.
    config: {materialized: view}

  - name: re_exports
    description: Rows of quality_issues, one per code or stage whose exports exceed production.
    config: {materialized: view}

  - name: quality_issues
    description: Findings on trade, indicators and studies. One row per finding.

  - name: study_figures
    description: >
      Shipped figures of studies and the user's, which replace them. One row per country, year,
      element, measure and study.

  - name: compared_studies
    description: Each figure of a study beside the result's. One row per figure that can be compared.

  - name: unmatched_studies
    description: Rows of quality_issues, one per figure of the user that is not compared.
    config: {materialized: view}
