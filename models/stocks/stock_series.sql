with

series as (

    select
        country,
        element,
        end_use,
        min(year) as first_given_year,
        max(year) as last_given_year
    from {{ ref('given_tonnes') }}
    where is_used
    group by all

),

growth_rates as (

    select
        series.country,
        series.element,
        series.end_use,
        arg_max(growth.history_growth, {{ series_specificity('growth') }}) as history_growth,
        arg_max(growth.history_growth_sd, {{ series_specificity('growth') }}) as history_growth_sd
    from series
    inner join {{ ref('stg_user_history_growth') }} as growth
        on {{ covers_series('growth', 'series') }}
    group by all

),

inflow_intervals as (

    select
        country,
        element,
        sum(tonnes_low) / sum(tonnes) as low_ratio,
        sum(tonnes_high) / sum(tonnes) as high_ratio
    from {{ ref('flow_totals') }}
    where measure = 'stock_addition' and tonnes > 0
    group by all

),

horizon as (

    select max(year) as last_year from {{ ref('scenario_rules') }}

)

select
    series.*,
    least(series.first_given_year, assumptions.first_year) as first_year,
    greatest(series.last_given_year, assumptions.last_year, horizon.last_year) as last_year,
    coalesce(growth_rates.history_growth, assumptions.history_growth) as history_growth,
    coalesce(growth_rates.history_growth_sd, assumptions.history_growth_sd) as history_growth_sd,
    rates.collection_rate,
    rates.recovery_rate,
    coalesce(inflow_intervals.low_ratio, 1) as low_ratio,
    coalesce(inflow_intervals.high_ratio, 1) as high_ratio
from series
left join growth_rates using (country, element, end_use)
left join {{ ref('recycling_rates') }} as rates using (country, element, end_use)
left join inflow_intervals using (country, element)
cross join {{ ref('stock_assumptions') }} as assumptions
cross join horizon
