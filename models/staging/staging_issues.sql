with

prodcom_cells as (

    select
        country,
        year,
        prodcom_code,
        max(file) as file,
        case
            when country in ('AGGREGATE', 'WORLD') then 'country_total'
            when min(amount) < 0 then 'negative_amount'
            when min(amount) != max(amount) then 'revised_amount'
        end as issue

    from {{ raw('prodcom') }}

    where amount is not null

    group by country, year, prodcom_code, indicator

),

prodcom as (

    select
        country,
        year,
        'prodcom' as source,
        issue,
        file || ': ' || count(*) || ' cell(s), first of ' || min(prodcom_code) || ', '
        || case issue
            when 'country_total' then 'are of an EU total other than EU27 and EU28, and not used.'
            when 'negative_amount' then 'are negative, and taken as unknown.'
            else 'replace another amount in an earlier row or file.'
        end as detail

    from prodcom_cells

    where issue is not null

    group by file, country, year, issue

),

united as (

    select * from {{ raw('issues') }}
    union all by name
    select * from prodcom
    union all by name
    select * from {{ ref('stg_trade_issues') }}

)

select
    countries.country,
    united.year,
    united.source,
    united.code,
    united.issue,
    united.tonnes,
    united.detail

from united

left join {{ ref('stg_countries') }} as countries on united.country = countries.country
