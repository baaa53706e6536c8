with

by_activity as (

    select
        country,
        year,
        element,
        flow_type,
        account,
        activity_code,
        sum(flows.tonnes) as tonnes,
        sum(flows.tonnes * (flows.score > 3)::integer) as estimated_tonnes
    from {{ ref('layered_flows') }} as flows
    where element is not null
    group by all

),

marked as (

    select
        by_activity.*,
        activities.activity_role = 'inventory' as in_inventory,
        bool_or(flow_type = 'production') over (
            partition by country, year, element, activity_code
        ) as at_maker
    from by_activity
    left join {{ ref('classified_activities') }} as activities using (activity_code)

),

sums as (

    select
        cases.country,
        cases.year,
        elements.element,
        measures.measure,
        coalesce(sum(marked.tonnes), 0) as tonnes,
        coalesce(sum(marked.estimated_tonnes), 0) as estimated_tonnes
    from {{ ref('cases') }} as cases
    cross join {{ ref('selected_elements') }} as elements
    cross join {{ ref('measures') }} as measures
    left join marked
        on
            cases.country = marked.country
            and cases.year = marked.year
            and elements.element = marked.element
            and measures.flow_type = marked.flow_type
            and measures.account is not distinct from marked.account
            and case measures.condition
                when 'in_inventory' then marked.in_inventory
                when 'outside_inventory' then not marked.in_inventory
                when 'at_maker' then marked.at_maker
                else true
            end
    group by all

),

wide as (

    select
        country,
        year,
        element,
        map(list(measure), list(tonnes)) as total,
        map(list(measure), list(estimated_tonnes)) as estimated,
        -- Process scrap that is melted again was counted when it first came in.
        greatest(total['recovered_waste'] - total['process_scrap'], 0) as old_scrap_tonnes
    from sums
    group by country, year, element

),

totals as (

    select
        * exclude (estimated_tonnes),
        estimated_tonnes / nullif(tonnes, 0) as estimated_share
    from sums

    union all

    select
        country,
        year,
        element,
        'apparent_consumption' as measure,
        total['imports'] - total['exports'] + total['mine_extraction'] + old_scrap_tonnes as tonnes,
        (
            estimated['imports'] + estimated['exports'] + estimated['mine_extraction']
            + old_scrap_tonnes
        ) / nullif(
            total['imports'] + total['exports'] + total['mine_extraction'] + old_scrap_tonnes, 0
        ) as estimated_share
    from wide

)

select
    totals.* replace (round(totals.estimated_share, 9) as estimated_share),
    {{ interval_around('totals.tonnes', 'intervals') }}
from totals
left join {{ solver_output('total_intervals') }} as intervals
    using (country, year, element, measure)
