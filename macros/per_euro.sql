{# Units of `currency` (usd or gbp) per euro in a year. A year without a rate takes the nearest. #}
{% macro per_euro(currency, in_year) -%}
    (
        select arg_min(rates.{{ currency }}_per_eur, abs(rates.year - {{ in_year }}))
        from {{ ref('euro_exchange_rates') }} as rates
    )
{%- endmacro %}
