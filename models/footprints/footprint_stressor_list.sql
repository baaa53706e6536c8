with

matched as (

    select * from {{ ref('summed_stressors') }}

),

with_sums as (

    select * from matched

    union all by name

    select distinct
        source,
        year,
        'sum' as extension,
        summed_in as name,
        if(summed_in = 'Greenhouse gases', 'tonnes CO2-eq', 'tonnes') as unit,
        true as is_sum
    from matched
    where factor is not null

),

-- A name stands for one stressor in a year, so that no sum over names counts twice.
named as (

    select
        *,
        name
        || if(count(*) over (partition by source, year, name) > 1, ' (' || extension || ')', '')
        || if(
            source = 'hybrid' and bool_or(source != 'hybrid') over (partition by year, name),
            ' (hybrid tables)',
            ''
        ) as stressor
    from with_sums

)

select
    named.source,
    named.year,
    named.stressor,
    named.extension,
    named.unit || case
        when coalesce(named.summed_in, named.name) != 'Metal ores' then ''
        when named.source = 'hybrid' then ' (metal content)'
        else ' (gross ore)'
    end as unit,
    named.unit as given_unit,
    if(named.counted_from is null, named.element, null) as element,
    if(named.factor is null or named.counted_from is not null, null, sums.stressor) as summed_in,
    named.factor,
    named.summed_in is not null and named.factor is null as lacks_factor,
    coalesce(named.is_sum, false) as is_sum,
    coalesce(named.is_sum and named.name = 'Greenhouse gases', false) as is_greenhouse_total,
    named.origin_key,
    named.label

from named

left join named as sums
    on
        named.source = sums.source and named.year = sums.year and named.summed_in = sums.name
        and sums.is_sum
