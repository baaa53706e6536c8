{# A view that `solver_outputs` makes. #}
{% macro solver_output(output) -%}
    {%- set solving = ref('solver_outputs') -%}
    solver.{{ output }}
{%- endmacro %}

{# tonnes_low and tonnes_high, widened to hold the central figure where the draws are skewed. #}
{% macro interval_around(tonnes, intervals) -%}
    if({{ intervals }}.tonnes_low > {{ tonnes }}, {{ tonnes }}, {{ intervals }}.tonnes_low)
        as tonnes_low,
    if({{ intervals }}.tonnes_high < {{ tonnes }}, {{ tonnes }}, {{ intervals }}.tonnes_high)
        as tonnes_high
{%- endmacro %}
