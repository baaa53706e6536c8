with

years as (

    select distinct year from {{ ref('trade_areas') }}

),

situations as (

    select
        codes.*,
        years.year

    from (
        select distinct
            hs_code,
            unnest([country, null]) as country
        from {{ ref('hs_compositions') }}
    ) as codes
    cross join years

)

select
    contents.year,
    hs_code,
    contents.country as origin,
    contents.element,
    stages.stage,
    contents.mass_fraction,
    contents.score

from ({{ applicable_compositions('situations') }}) as contents
inner join {{ ref('hs_stages') }} as stages using (hs_code)

where contents.mass_fraction > 0
