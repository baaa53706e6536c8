select * from {{ source('raw', 'user_reserves') }}
