with

suppliers as (

    select
        country,
        year,
        element,
        stage,
        nullif(partner, 'UNSPECIFIED') as partner,
        sum(tonnes) as tonnes

    from {{ ref('partner_trade') }}
    anti join (select * from {{ ref('missing_main_codes') }} where not is_market)
        using (year, element, stage)

    where is_import

    group by all

)

{{ concentration('suppliers', 'country, year, element, stage') }}
