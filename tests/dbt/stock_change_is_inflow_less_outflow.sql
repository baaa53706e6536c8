{{ config(description='In some year the change of a stock is not its inflow less its outflow.') }}

with

changes as (

    select
        *,
        lag(year, 1, year - 1) over by_year as previous_year,
        lag(stock_tonnes, 1, 0) over by_year as previous_tonnes,
        min(year) over in_series = min(year) over in_country
        and max(year) over in_series = max(year) over in_country as spans_all_years
    from {{ ref('element_stocks') }}
    window
        in_country as (partition by country),
        in_series as (partition by country, element, scenario, end_use),
        by_year as (partition by country, element, scenario, end_use order by year)

)

select
    country,
    element,
    scenario,
    end_use,
    year,
    stock_tonnes - previous_tonnes as change_tonnes,
    inflow_tonnes,
    outflow_tonnes
from changes
where not coalesce(
        spans_all_years
        and previous_year = year - 1
        and isfinite(inflow_tonnes + stock_tonnes + outflow_tonnes)
        and least(inflow_tonnes, stock_tonnes, outflow_tonnes) >= 0
        and abs(change_tonnes - inflow_tonnes + outflow_tonnes)
        <= 1e-9 * (previous_tonnes + inflow_tonnes),
        false
    )
