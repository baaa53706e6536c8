models:
  - name: scenario_assumptions
    description: >
      What each scenario assumes. One row per scenario, country, element, end use, year and
      parameter, as stated. A scenario follows baseline in all that it does not state.
    columns:
      - name: scenario
        data_type: varchar
        description: Name of the scenario.
      - name: country
        data_type: varchar
        description: The country that the row is for; NULL for all.
      - name: element
        data_type: varchar
        description: The element that the row is for; NULL for all.
      - name: end_use
        data_type: varchar
        description: The end use that the row is for; NULL for all.
      - name: year
        data_type: integer
        description: The year from which a growth rate holds, or by which another value is reached.
      - name: parameter
        data_type: varchar
        description: >
          demand_growth, stock_growth, lifetime_factor, content_factor, collection_rate or
          recovery_rate.
      - name: value
        data_type: double
        description: A yearly rate (0.02 is 2%), a multiple of today's value, or a share.
      - name: is_illustration
        data_type: boolean
        description: True for the made-up scenarios that ship with elemflow. They are no forecasts.
