{#- Whether a row of a user's table applies to a stock series. An empty key means any. -#}
{% macro covers_series(rule, series) -%}
    coalesce({{ rule }}.country = {{ series }}.country, true)
    and coalesce({{ rule }}.element = {{ series }}.element, true)
    and coalesce({{ rule }}.end_use = {{ series }}.end_use, true)
{%- endmacro %}

{#- From 0 to 7: naming the country counts most, then the element, then the end use. -#}
{% macro series_specificity(rule) -%}
    (
        4 * ({{ rule }}.country is not null)::integer
        + 2 * ({{ rule }}.element is not null)::integer
        + ({{ rule }}.end_use is not null)::integer
    )
{%- endmacro %}
