with

rules as (

    select * from {{ ref('lifetime_rules') }}

),

periods as (

    select distinct first_cohort from rules

),

flows as (

    select * from {{ ref('element_entering_use') }}
    where tonnes > 0

),

items as (

    select
        country,
        element,
        end_use,
        year,
        hs_code,
        sum(tonnes) as tonnes
    from flows
    group by all

    union all by name

    -- An end use known from the user's history alone has no products to tell its lifetime.
    select
        country,
        element,
        end_use,
        min(year) as year
    from {{ ref('selected_history') }}
    anti join flows using (country, element, end_use)
    where end_use is not null
    group by all

),

goods as (

    select distinct
        items.hs_code,
        codes.hs2017_code,
        items.end_use
    from items
    left join {{ ref('hs_codes') }} as codes using (hs_code)

),

candidates as (

    select
        goods.hs_code,
        goods.end_use,
        rules.country,
        rules.first_cohort,
        rules.precedence
    from goods
    inner join rules on
        coalesce(rules.end_use = goods.end_use, true)
        and (
            rules.hs_code is null
            or starts_with(
                if(rules.origin = 'user', goods.hs_code, goods.hs2017_code), rules.hs_code
            )
        )

),

best_rules as (

    select
        items.*,
        periods.first_cohort,
        max(candidates.precedence) as precedence
    from items
    cross join periods
    inner join candidates
        on
            items.hs_code is not distinct from candidates.hs_code
            and items.end_use = candidates.end_use
            and coalesce(items.country = candidates.country, true)
            and periods.first_cohort >= candidates.first_cohort
    group by all

),

mixes as (

    select
        best_rules.* exclude (hs_code, precedence, tonnes),
        rules.* exclude (country, hs_code, end_use, first_cohort, origin, precedence),
        sum(best_rules.tonnes) as tonnes,
        sum(best_rules.tonnes) filter (rules.origin = 'end_use') as default_tonnes
    from best_rules
    inner join rules using (precedence)
    group by all

)

select
    *,
    coalesce(
        tonnes / sum(tonnes) over (partition by country, element, end_use, year, first_cohort), 1
    ) as share
from mixes
