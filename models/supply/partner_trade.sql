with

remelted as (

    select distinct codes.hs_code
    from {{ ref('hs_stages') }} as codes
    inner join {{ ref('remelted_forms') }} as forms on starts_with(codes.hs_code, forms.hs_prefix)

)

select
    area as country,
    year,
    element,
    stage,
    market,
    is_import,
    partner,
    sum(trade.tonnes) as tonnes,
    sum(trade.tonnes * (trade.score > 3)::integer) as estimated_tonnes,
    sum(if(market = 'refined' and remelted.hs_code is not null, 0, trade.tonnes)) as primary_tonnes

from ({{ trade_of_areas(ref('bilateral_element_trade')) }}) as trade
left join remelted using (hs_code)

group by all
