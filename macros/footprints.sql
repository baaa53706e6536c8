{#- A unit without its case and punctuation, so that M.EUR equals MEUR. -#}
{% macro currency_key(unit) -%}
    regexp_replace(lower({{ unit }}), '[^a-z0-9]', '', 'g')
{%- endmacro %}

{#- The mass unit that a stressor's unit starts with: kg of "kg CO2-eq", t of "t/year". -#}
{% macro leading_unit(unit) -%}
    regexp_extract({{ unit }}, '^([A-Za-z]+)(?: ?CO2[ -]?eq?\.?)?(?:/(?:year|yr|a))?$', 1)
{%- endmacro %}
