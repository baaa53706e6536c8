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
{{ only_published() }}
