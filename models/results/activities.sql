select
    activity_code,
    activity_name,
    activity_type,
    activity_role
from {{ ref('classified_activities') }}
