select
    country,
    year,
    element,
    sum(tonnes) filter (
        from_node = 'abroad' or (from_node = 'mining' and to_node = 'ore')
        or (from_node = 'use' and to_node != 'stock')
    ) as inflow_tonnes
from {{ ref('cycle_flows') }}
semi join (select * from {{ ref('cycle_areas') }} where is_published) using (country, year)
group by all
