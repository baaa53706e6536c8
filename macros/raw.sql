{% macro raw(name) -%}
    {{ source('raw', name) }}
{%- endmacro %}
