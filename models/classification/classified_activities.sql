select
    activities.activity_code,
    activities.activity_name,
    activities.activity_type,
    coalesce(
        roles.activity_role,
        if(activities.activity_type = 'final_demand', 'household', 'other')
    ) as activity_role
from {{ ref('stg_exiobase_activities') }} as activities
left join {{ ref('activity_roles') }} as roles using (activity_code)
