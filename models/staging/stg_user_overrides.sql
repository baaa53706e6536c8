select * from {{ source('raw', 'user_overrides') }}
