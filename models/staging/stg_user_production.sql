select * from {{ source('raw', 'user_production') }}
