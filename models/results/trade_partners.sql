select
    country,
    year,
    element,
    stage,
    if(is_import, 'import', 'export') as flow_type,
    partner,
    tonnes
from {{ ref('partner_trade') }}
