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

{# The source of a row of the composition seeds, which says so where the figure is an estimate. #}
{% macro shipped_source() -%}
    if(evidence = 'estimate', concat_ws(', from ', 'Model-labelled estimate', source), source)
{%- endmacro %}

{#
    The rows of `relation` for each `keys` and each year of the trade data, and for no year.
    Between stated years the fraction is interpolated. Outside them the undated row holds, or else
    the nearest year's. A missing `low` or `high` follows from the score.
#}
{% macro fractions_by_year(relation, keys) -%}
    with stated as (
        select
            stated.*,
            lag(year) over (series order by year nulls first) as year_before,
            lead(year) over (series order by year nulls first) as year_after,
            min(year) over series as first_year,
            max(year) over series as last_year,
            bool_or(year is null) over series as has_undated,
            -- 1.645 standard deviations span a 90% range.
            1.645 * uncertainties.relative_sd as half_range
        from {{ relation }} as stated
        left join {{ ref('uncertainties') }} as uncertainties
            on uncertainties.source = 'composition' and uncertainties.score = round(stated.score)
        window series as (partition by {{ keys }})
    ),
    weighted as (
        select
            stated.* exclude (year),
            wanted.year,
            coalesce(wanted.year between first_year and last_year, false) as is_covered,
            case
                when stated.year is null then (not is_covered)::double
                when not is_covered then (
                    not has_undated
                    and stated.year = if(wanted.year < first_year, first_year, last_year)
                )::double
                when wanted.year = stated.year then 1
                when wanted.year < stated.year
                    then (wanted.year - year_before) / (stated.year - year_before)
                else (year_after - wanted.year) / (year_after - stated.year)
            end as weight
        from stated
        cross join (select year from {{ ref('trade_datasets') }} union select null) as wanted
    )
    select
        {{ keys }},
        year,
        sum(weight * mass_fraction) as mass_fraction,
        sum(weight * coalesce(low, mass_fraction / (1 + half_range))) as low,
        sum(weight * coalesce(high, least(1, mass_fraction * (1 + half_range)))) as high,
        max(score) as score,
        first(evidence order by weight desc, evidence) as evidence,
        first(source order by weight desc, source) as source
    from weighted
    where weight > 0
    group by all
{%- endmacro %}
