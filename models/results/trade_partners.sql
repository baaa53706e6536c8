select
    country,
    year,
    element,
    stage,
    if(is_import, 'import', 'export') as flow_type,
    partner,
    sum(tonnes) as tonnes
from {{ ref('partner_trade') }}
{{ only_published() }}
group by all
