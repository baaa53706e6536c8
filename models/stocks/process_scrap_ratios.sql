with

inflows as (

    select
        country,
        element,
        year,
        sum(tonnes) as tonnes
    from {{ ref('given_tonnes') }}
    where kind = 'flow_inflows'
    group by all

),

process_scrap as (

    select * from {{ ref('flow_totals') }}
    where measure = 'process_scrap'

),

rates as (

    select * from {{ ref('recycling_rates') }}
    where end_use = 'process_scrap'

)

select
    country,
    element,
    year,
    process_scrap.tonnes / inflows.tonnes as scrap_per_tonne,
    rates.collection_rate * rates.recovery_rate as recycling_rate
from inflows
inner join process_scrap using (country, element, year)
inner join rates using (country, element)
where inflows.tonnes > 0 and process_scrap.tonnes is not null
