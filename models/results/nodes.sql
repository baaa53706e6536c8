select
    node,
    kind,
    position,
    label
from {{ ref('cycle_nodes') }}
