with

scenarios as (

    select distinct
        scenario,
        is_illustration
    from {{ ref('scenario_rules') }}

),

united as (

    select * from {{ solved('stock_runs', 'by_end_use') }}
    union all by name
    select * from {{ solved('stock_runs', 'totals') }}

)

select
    united.*,
    scenario in (select scenarios.scenario from scenarios where scenarios.is_illustration)
        as is_illustration
from united
