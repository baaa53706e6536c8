select
    activity_code,
    activity_name,
    activity_type,
    activity_role,
    nace_codes
from {{ ref('classified_activities') }}
