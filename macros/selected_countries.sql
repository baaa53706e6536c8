{# True for a country that the build was asked for, by itself or as part of a group or region. #}
{% macro is_selected_country(country) -%}
    (
        (select len(selection.countries) = 0 from {{ ref('stg_selection') }} as selection)
        or {{ country }} in (
            select areas.country
            from (
                select country, group_code as area from {{ ref('stg_group_members') }}
                union all
                select country, unnest([country, exiobase_region]) from {{ ref('stg_countries') }}
            ) as areas
            inner join {{ ref('stg_selection') }} as selection
                on list_contains(selection.countries, areas.area)
        )
    )
{%- endmacro %}
