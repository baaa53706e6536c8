select
    country,
    year,
    element,
    measure,
    tonnes,
    tonnes_low,
    tonnes_high,
    estimated_share,
    'balanced_table' as basis
from {{ ref('flow_totals') }}

union all

select
    country,
    year,
    element,
    measure,
    tonnes,
    null as tonnes_low,
    null as tonnes_high,
    estimated_share,
    'statistics' as basis
from {{ ref('trade_totals') }}
anti join {{ ref('flow_totals') }} using (country, year)
