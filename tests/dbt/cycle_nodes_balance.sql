{{ config(description='In a market or process of the cycle, what enters is not what leaves.') }}

with

ends as (

    select
        country,
        year,
        element,
        reason,
        unnest([from_node, to_node]) as node,
        unnest([-tonnes, tonnes]) as tonnes
    from {{ ref('element_cycle') }}

),

nodes as (

    select
        country,
        year,
        element,
        node,
        sum(ends.tonnes) as gap_tonnes,
        sum(abs(ends.tonnes)) as size_tonnes,
        bool_or(ends.reason is not null) as is_unknown,
        bool_or((ends.tonnes is null) != (ends.reason is not null)) as lacks_reason
    from ends
    inner join {{ ref('cycle_nodes') }} as kinds using (node)
    where kinds.kind != 'outside'
    group by all

)

select *
from nodes
qualify
    lacks_reason
    or not coalesce(
        is_unknown
        or abs(gap_tonnes)
        <= 1e-9 + 1e-8 * size_tonnes
        + 1e-9 * max(size_tonnes) over (partition by country, year, element),
        false
    )
