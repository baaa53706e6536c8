with

sources as (

    select distinct
        country,
        element,
        unnest([end_use, 'process_scrap']) as end_use
    from {{ ref('given_tonnes') }}
    where is_used

),

rules as (

    select
        country,
        element,
        end_use,
        collection_rate,
        recovery_rate,
        {{ series_specificity('rates') }} as precedence
    from {{ ref('stg_user_recycling_rates') }} as rates

    union all by name

    select
        element,
        end_use,
        collection_rate,
        recovery_rate,
        -1 as precedence
    from {{ ref('end_of_life_rates') }}

)

select
    sources.*,
    arg_max(rules.collection_rate, rules.precedence) as collection_rate,
    arg_max(rules.recovery_rate, rules.precedence) as recovery_rate
from sources
left join rules
    on
        {{ covers_series('rules', 'sources') }}
        -- A rate for all end uses is about discards, which fare far worse than clean offcuts.
        and (sources.end_use != 'process_scrap' or rules.end_use is not null)
group by all
