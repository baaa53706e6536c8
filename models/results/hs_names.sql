select
    codes.hs_code,
    codes.hs_name,
    stages.stage,
    stages.end_use
from {{ ref('hs_codes') }} as codes
inner join {{ ref('hs_stages') }} as stages using (hs_code)
