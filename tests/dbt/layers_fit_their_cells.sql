{{ config(description='A flow stands twice, or its elements weigh more than the flow itself.') }}

with

-- Only the conserving method ties the elements of extraction and outflow to their total mass.
flows as not materialized (

    select
        flows.*,
        -- There are millions of cells, and one number groups them much faster than four labels.
        hash(flows.flow_type, flows.product_code, flows.activity_code, flows.account) as cell
    from {{ ref('layered_flows') }} as flows
    cross join {{ ref('settings') }} as settings
    where flows.account is null or settings.method = 'conserving'

),

faulty as (

    select
        country,
        year,
        cell,
        coalesce(sum(if(element is null, tonnes, 0)), 0) as total_tonnes,
        coalesce(sum(if(element is null, 0, tonnes)), 0) as element_tonnes
    from flows
    group by country, year, cell
    having
        element_tonnes > total_tonnes * (1 + 1e-8) + {{ microgram() }}
        or count(*) - count(element) != 1

)

select distinct
    country,
    year,
    flows.flow_type,
    flows.product_code,
    flows.activity_code,
    flows.account,
    faulty.total_tonnes,
    faulty.element_tonnes
from flows
inner join faulty using (country, year, cell)
