select
    country,
    year,
    element,
    stage,
    if(is_import, 'import', 'export') as flow_type,
    partner,
    sum(tonnes) as tonnes
from {{ ref('partner_trade') }}
semi join (select * from {{ ref('cycle_areas') }} where is_published) using (country, year)
group by all
