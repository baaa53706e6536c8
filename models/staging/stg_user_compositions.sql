select * from {{ source('raw', 'user_compositions') }}
