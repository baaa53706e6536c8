with

ores as (

    select
        source,
        year,
        origins.region,
        stressors.element,
        origins.origin,
        -- Credits for by-products can make an origin negative. It supplies nothing then.
        greatest(sum(origins.amount * stressors.factor), 0) as tonnes
    from {{ solved('footprint_runs', 'origins') }} as origins
    inner join {{ ref('footprint_stressor_list') }} as stressors using (source, year, stressor)
    where stressors.element is not null and stressors.factor is not null
    group by all

),

shares as (

    select
        ores.*,
        tonnes / sum(tonnes) over (partition by source, year, region, element) as share,
        countries.iso2 is not null as is_country
    from ores
    left join {{ ref('stg_countries') }} as countries on ores.origin = countries.country
    where tonnes > 0

),

concentration as (

    select
        source,
        year as footprint_year,
        region as country,
        element,
        sum(share * share) as origin_hhi,
        first(origin order by share desc, origin asc) as top_origin,
        max(share) as top_origin_share,
        coalesce(sum(share) filter (not is_country), 0) > 0.5 as is_mostly_rest_of_world
    from shares
    group by all

)

select
    country,
    traded.year,
    element,
    footprint_year,
    if(is_mostly_rest_of_world, null, origin_hhi) as origin_hhi,
    if(is_mostly_rest_of_world, null, top_origin) as top_origin,
    if(is_mostly_rest_of_world, null, top_origin_share) as top_origin_share,
    is_mostly_rest_of_world

from concentration

inner join {{ ref('trade_coverage') }} as traded using (country)

qualify row_number() over (
        partition by country, traded.year, element
        order by abs(footprint_year - traded.year), footprint_year desc, source desc
    ) = 1
