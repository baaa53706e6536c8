select
    issue,
    gravity,
    meaning,
    remedy
from {{ ref('data_issue_kinds') }}
