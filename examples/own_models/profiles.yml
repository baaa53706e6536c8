own_models:
  target: local
  outputs:
    local:
      type: duckdb
      # Your tables stay in this file, which no build of elemflow touches.
      path: own_models.duckdb
      attach:
        - path: "{{ env_var('ELEMFLOW_RESULT', '../../output/elemflow.duckdb') }}"
          alias: elemflow
          read_only: true
