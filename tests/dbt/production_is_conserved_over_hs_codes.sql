{{ config(description="Tonnes of production were lost or gained on the way to HS codes.") }}

with

amounts as (

    select
        country,
        year,
        tonnes as tonnes_in,
        0 as tonnes_out
    from {{ ref('production_by_prodcom_code') }}
    union all
    select
        production.country,
        production.year,
        production.tonnes as tonnes_in,
        0 as tonnes_out
    from {{ source('raw', 'user_production') }} as production
    cross join {{ ref('stg_selection') }} as selection
    where len(selection.years) = 0 or list_contains(selection.years, production.year)
    union all
    select
        country,
        year,
        0 as tonnes_in,
        tonnes as tonnes_out
    from {{ ref('production_by_hs_code') }}
    union all
    select
        country,
        year,
        0 as tonnes_in,
        tonnes as tonnes_out
    from {{ ref('production_issues') }}
    where issue in ('no_hs_link', 'replaced_by_user_production')

)

select
    country,
    year,
    sum(tonnes_in) as total_in,
    sum(tonnes_out) as total_out
from amounts
group by all
having
    not coalesce(
        abs(total_in - total_out) <= 1e-8 * total_in and isfinite(total_in), total_in is null
    )
