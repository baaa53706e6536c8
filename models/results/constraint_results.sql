select * from {{ ref('met_constraints') }}
