select
    country,
    year,
    element,
    from_node,
    to_node,
    tonnes,
    tonnes_low,
    tonnes_high,
    initial_tonnes,
    basis,
    reason
from {{ ref('cycle_flows') }}
semi join (select * from {{ ref('cycle_areas') }} where is_published) using (country, year)
