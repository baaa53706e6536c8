select
    country,
    element,
    scenario,
    year,
    end_use,
    basis,
    inflow_tonnes,
    inflow_tonnes_low,
    inflow_tonnes_high,
    stock_tonnes,
    stock_tonnes_low,
    stock_tonnes_high,
    outflow_tonnes,
    outflow_tonnes_low,
    outflow_tonnes_high,
    retired_early_tonnes,
    old_scrap_tonnes,
    backcast_tonnes / nullif(stock_tonnes, 0) as backcast_share,
    is_illustration
from {{ ref('projected_stocks') }}
where end_use is not null
