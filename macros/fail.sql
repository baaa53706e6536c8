{#-
  Stop the build with a message for the user. `message` is an SQL text expression.
  The prefix is how elemflow.build tells a user's error from a fault of ours.
-#}
{% macro fail(message) -%}
    error('InputError: ' || coalesce(({{ message }})::varchar, 'A required value is empty.'))
{%- endmacro %}
