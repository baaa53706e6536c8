{{ config(description="A Prodcom figure was lost or changed without a row in data_issues.") }}

with

statistics as (

    select * from {{ ref('stg_prodcom') }}
    semi join {{ ref('prodcom_codes') }} using (year)
    where
        country not in ('EU27', 'EU28')
        and (quantity > 0 or value_eur > 0)
        and {{ is_selected_country('country') }}

),

issues as (

    select
        country,
        year,
        code as prodcom_code,
        bool_or(issue in ('aggregate', 'industrial_service', 'no_hs_link', 'no_conversion_to_mass'))
            as is_left_out,
        sum(tonnes) filter (where issue = 'production_mass_corrected') as tonnes_before_correction
    from {{ ref('production_issues') }}
    group by all

)

select
    country,
    year,
    prodcom_code,
    statistics.quantity,
    statistics.unit,
    production.tonnes
from statistics
left join {{ ref('production_by_prodcom_code') }} as production using (country, year, prodcom_code)
left join issues using (country, year, prodcom_code)
where
    case
        when production.tonnes is null then not coalesce(issues.is_left_out, false)
        when statistics.unit = 'kg' and statistics.quantity > 0
            then
                not starts_with(production.error_source, 'user_factor')
                and abs(
                    coalesce(issues.tonnes_before_correction, production.tonnes) * 1000
                    / statistics.quantity - 1
                ) > 1e-8
        else not production.tonnes > 0
    end
