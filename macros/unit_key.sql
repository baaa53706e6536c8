{# A unit in one spelling ("kg Al₂O₃" and "KG AL2O3" give kgal2o3), or NULL if an encoding damaged it ("m¿"). #}
{% macro unit_key(unit) -%}
    nullif(regexp_extract(
        translate(lower({{ unit }}), '²³₂₃₄₅ ._', '232345'), '^[a-z][a-z0-9/%]*$'
    ), '')
{%- endmacro %}
