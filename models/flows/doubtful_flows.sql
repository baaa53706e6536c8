with

totals as (

    select
        country,
        year,
        element,
        sum(tonnes) filter (
            measure in ('imports', 'mine_extraction', 'recovered_waste')
        ) as inflow_tonnes,
        sum(tonnes) filter (
            measure in ('unexplained', 'unexplained_outflow')
        ) as unexplained_tonnes,
        sum(tonnes) filter (measure = 'process_scrap') as process_scrap_tonnes
    from {{ ref('flow_totals') }}
    group by all

),

flows as not materialized (

    select
        layered.*,
        products.stage
    from {{ ref('layered_flows') }} as layered
    inner join {{ ref('classified_products') }} as products using (product_code)
    where
        layered.element is not null
        and (
            layered.flow_type = 'production'
            or products.stage in ('ore', 'intermediate', 'refined')
        )

),

reported as (

    select * from {{ ref('observations_by_product') }}
    where basis in ('reported', 'converted')

),

unreported_mining as (

    select
        country,
        year,
        element,
        sum(flows.tonnes) as tonnes
    from flows
    anti join reported using (country, year, flow_type, product_code)
    where flows.flow_type = 'production' and flows.stage = 'ore'
    group by all

),

raw_material as (

    select
        country,
        year,
        element,
        activity_code,
        sum(tonnes) filter (flow_type = 'intermediate_use') as tonnes
    from flows
    where activity_code is not null
    group by all
    having not bool_or(flow_type = 'production')

),

findings as (

    select
        country,
        year,
        element,
        'much_unexplained' as issue,
        unexplained_tonnes as tonnes,
        format(
            '{:.0f}% of the inflow of {} appears or vanishes only to close a balance.',
            100 * unexplained_tonnes / inflow_tonnes, element
        ) as detail
    from totals

    union all

    select
        country,
        year,
        element,
        'much_process_scrap' as issue,
        process_scrap_tonnes as tonnes,
        format(
            'Industries lose {:.0f}% of the inflow of {}, so output is likely overestimated. '
            || 'Without statistics it follows exports, which needs trade data of all goods.',
            100 * process_scrap_tonnes / inflow_tonnes, element
        ) as detail
    from totals
    where process_scrap_tonnes > 0.5 * inflow_tonnes

    union all

    select
        country,
        year,
        element,
        'mining_without_evidence' as issue,
        mining.tonnes,
        format(
            'Mines give {:,.0f} t of {} that no statistic reports, mostly to cover exports of ore; '
            || 'the resource account has {:,.0f} t. A constraint can state the true output.',
            mining.tonnes, element, limits.resource_tonnes
        ) as detail
    from unreported_mining as mining
    inner join {{ ref('element_limits') }} as limits using (country, element)
    where mining.tonnes > 3 * limits.resource_tonnes

    union all

    select
        country,
        year,
        element,
        'raw_material_without_product' as issue,
        tonnes,
        format(
            '{} buys {} as raw material and makes nothing that holds it, so it counts as used up. '
            || 'If that is wrong, give the industry''s products a content.',
            activity_code, element
        ) as detail
    from raw_material

)

select
    country,
    year,
    'balancing' as source,
    element as code,
    findings.issue,
    findings.tonnes,
    findings.detail
from findings
inner join totals using (country, year, element)
where findings.tonnes > 0.01 * totals.inflow_tonnes
