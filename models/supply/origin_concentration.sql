with

-- Recycled metal depends on no mine and no refinery.
origins as (

    select
        country,
        year,
        element,
        market,
        process,
        origin as partner,
        tonnes

    from {{ solved('traced_origins', 'origins') }}
    anti join (
        select * rename (stage as market) from {{ ref('missing_main_codes') }} where is_market
    ) using (year, element, market)

    where origin_kind != 'recycled'

)

{{ concentration('origins', 'country, year, element, market, process') }}
