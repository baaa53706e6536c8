select
    scenario,
    country,
    element,
    end_use,
    year,
    parameter,
    value,
    is_illustration
from {{ ref('scenario_rules') }}
