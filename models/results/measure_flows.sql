select
    measure,
    from_node,
    to_node,
    sign::integer as sign
from {{ ref('cycle_measures') }}
