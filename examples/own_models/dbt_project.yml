# A dbt project of your own on top of an elemflow result. See docs/python.md.
name: own_models
profile: own_models

flags:
  send_anonymous_usage_stats: false

models:
  own_models:
    +materialized: table
