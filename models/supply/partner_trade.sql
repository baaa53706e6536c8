select
    area as country,
    year,
    element,
    stage,
    is_import,
    partner,
    sum(trade.tonnes) as tonnes,
    sum(trade.tonnes * (trade.score > 3)::integer) as estimated_tonnes

from ({{ trade_of_areas(ref('bilateral_element_trade')) }}) as trade

group by all
