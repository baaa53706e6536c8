{#
    The most specific row of hs_compositions for each element and each distinct hs_code,
    country and year of `relation`: country and year, then country, then year, then general.
    `country` names the relation's column for the maker or exporter.
    Gives element, hs_code, country, year, mass_fraction, low, high, score, source, source_row.
#}
{% macro applicable_compositions(relation, country='country', compositions=none) -%}
    select
        compositions.* exclude (country, year),
        wanted.country,
        wanted.year
    from (select distinct hs_code, {{ country }} as country, year from {{ relation }}) as wanted
    inner join {{ compositions or ref('hs_compositions') }} as compositions
        on
            wanted.hs_code = compositions.hs_code
            and (compositions.country is null or wanted.country = compositions.country)
            and (compositions.year is null or wanted.year = compositions.year)
    qualify row_number() over (
        partition by compositions.element, wanted.hs_code, wanted.country, wanted.year
        order by compositions.country is null, compositions.year is null
    ) = 1
{%- endmacro %}
