{# By more than rounding. An empty amount contradicts nothing. #}
{% macro amounts_differ(one, other, rounding=0) -%}
    coalesce(abs({{ one }} - {{ other }}) > 1e-4 * abs({{ one }}) + {{ rounding }}, false)
{%- endmacro %}
