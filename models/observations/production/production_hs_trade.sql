with

producers as (

    select distinct
        country,
        year
    from {{ ref('stg_prodcom') }}
    union
    select distinct
        country,
        year
    from {{ ref('stg_user_production') }}

),

rates as (

    select
        producers.year,
        arg_min(known.usd_per_eur, abs(known.year - producers.year)) as usd_per_eur
    from producers
    cross join {{ ref('euro_exchange_rates') }} as known
    group by producers.year

),

flows as not materialized (

    select * from {{ ref('trade_flows') }}
    where tonnes > 0 and year in (select producers.year from producers)

),

sides as (

    select
        exporter as country,
        year,
        hs_code,
        'export' as side,
        tonnes,
        value_usd
    from flows
    union all
    select
        flows.importer,
        flows.year,
        flows.hs_code,
        'import' as side,
        flows.tonnes,
        flows.value_usd
    from flows
    semi join producers on flows.importer = producers.country and flows.year = producers.year

),

totals as (

    select
        country,
        year,
        hs_code,
        side,
        sum(tonnes) as tonnes,
        sum(value_usd) filter (where value_usd > 0) as value_usd,
        sum(tonnes) filter (where value_usd > 0) as valued_tonnes
    from sides
    group by all

),

with_world as (

    select * from totals
    union all
    select
        null as country,
        year,
        hs_code,
        'world' as side,
        sum(tonnes) as tonnes,
        sum(value_usd) as value_usd,
        sum(valued_tonnes) as valued_tonnes
    from totals
    where side = 'export'
    group by year, hs_code

)

select
    with_world.country,
    with_world.year,
    with_world.hs_code,
    with_world.side,
    with_world.tonnes,
    with_world.value_usd / rates.usd_per_eur / with_world.valued_tonnes / 1000 as eur_per_kg
from with_world
inner join rates using (year)
