select * from {{ source('raw', 'user_bills_of_materials') }}
