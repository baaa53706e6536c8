select * from {{ source('raw', 'user_factors') }}
