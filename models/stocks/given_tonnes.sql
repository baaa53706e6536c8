with

mixes as (

    select * from {{ ref('lifetime_mixes') }}
    where first_cohort = 0 and tonnes is not null

),

history as (

    select * from {{ ref('selected_history') }}

),

end_uses as (

    select distinct
        country,
        element,
        end_use
    from mixes

),

-- An end use that gets nothing in one year of the data has an inflow of zero, not a gap.
flows as (

    select
        country,
        element,
        end_use,
        year,
        'flow_inflows' as kind,
        coalesce(sum(mixes.tonnes), 0) as tonnes,
        sum(mixes.tonnes * mixes.mean_years) as steady_stock_tonnes
    from end_uses
    inner join {{ ref('cases') }} using (country)
    left join mixes using (country, element, end_use, year)
    group by all

),

first_shares as (

    select
        country,
        element,
        end_use,
        tonnes / sum(tonnes) over in_year as inflow_share,
        steady_stock_tonnes / sum(steady_stock_tonnes) over in_year as stock_share
    from flows
    where tonnes > 0
    window in_year as (partition by country, element, year)
    qualify year = min(year) over (partition by country, element)

),

history_by_end_use as (

    select
        history.country,
        history.element,
        coalesce(history.end_use, shares.end_use) as end_use,
        history.year,
        history.kind,
        history.tonnes * coalesce(
            if(history.kind = 'user_stocks', shares.stock_share, shares.inflow_share), 1
        ) as tonnes
    from history
    left join first_shares as shares on
        history.end_use is null
        and history.country = shares.country
        and history.element = shares.element

),

united as (

    select * exclude (steady_stock_tonnes) from flows
    union all by name
    select * from history_by_end_use

)

select
    *,
    case
        when end_use is null then false
        when kind = 'flow_inflows' then true
        when kind = 'user_inflows' then not bool_or(kind = 'flow_inflows') over in_year
        else coalesce(year < min(year) filter (kind != 'user_stocks') over in_series, true)
    end as is_used
from united
window
    in_series as (partition by country, element, end_use),
    in_year as (partition by country, element, end_use, year)
