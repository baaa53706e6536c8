{#- An output of a Python model that calls `solve_groups`: the rows of all its groups. -#}
{% macro solved(model_name, output) -%}
    {%- set solving = ref(model_name) -%}
    solved_{{ model_name }}.{{ output }}
{%- endmacro %}
