models:
  - name: compared_statistics
    description: Published as statistics_comparison.

  - name: compared_supply_use
    description: Published as exiobase_comparison.

  - name: met_constraints
    description: Published as constraint_results.
