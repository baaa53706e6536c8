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
        sum(tonnes) filter (measure = 'inventory_withdrawal') as withdrawn_tonnes,
        sum(tonnes) filter (measure = 'inventory_addition') as stored_tonnes,
        sum(tonnes) filter (measure = 'process_scrap') as process_scrap_tonnes
    from {{ ref('flow_totals') }}
    group by all

),

flows as not materialized (

    select
        layered.*,
        products.stage,
        products.is_raw_material
    from {{ ref('layered_flows') }} as layered
    inner join {{ ref('product_fates') }} as products using (product_code)
    where
        layered.element is not null
        and (
            layered.flow_type = 'production'
            or products.stage in ('ore', 'scrap', 'intermediate', 'refined')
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

makers as (

    select * from flows
    where flow_type = 'production' and stage != 'scrap'

),

raw_material as (

    select
        country,
        year,
        element,
        activity_code,
        is_raw_material,
        sum(tonnes) as tonnes
    from flows
    anti join makers using (country, year, element, activity_code)
    where flow_type = 'intermediate_use'
    group by all

),

held_inventories as (

    select * from {{ ref('held_totals') }}
    where total = 'inventory_change'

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
            'Industries lose {:.0f}% of the inflow of {}, so output is likely overestimated.',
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
            'Mines give {:,.0f} t of {} that no statistic reports, mostly to cover exports of ore.',
            mining.tonnes, element
        ) as detail
    from unreported_mining as mining
    inner join {{ ref('supply_limits') }} as limits using (country, year, element)
    anti join {{ ref('held_totals') }} using (country, year, element, total)
    where mining.tonnes > 3 * limits.resource_tonnes

    union all

    select
        country,
        year,
        element,
        'much_from_inventories' as issue,
        withdrawn_tonnes - greatest(-coalesce(held.tonnes, 0), 0) as tonnes,
        format(
            '{:,.0f} t of {} come out of inventories, to cover exports or use that nothing supplies.',
            withdrawn_tonnes, element
        ) as detail
    from totals
    left join held_inventories as held using (country, year, element)

    union all

    select
        country,
        year,
        element,
        'much_into_inventories' as issue,
        stored_tonnes - greatest(coalesce(held.tonnes, 0), 0) as tonnes,
        format(
            '{:,.0f} t of {} go into inventories, because no industry can use them.',
            stored_tonnes, element
        ) as detail
    from totals
    left join held_inventories as held using (country, year, element)

    union all

    select
        country,
        year,
        element,
        if(is_raw_material, 'raw_material_without_product', 'compound_used_up') as issue,
        tonnes,
        format(
            '{} buys {:,.0f} t of {} {} and makes nothing that holds it, so it counts as waste.',
            activity_code, tonnes, element, if(is_raw_material, 'as raw material', 'in compounds')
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
