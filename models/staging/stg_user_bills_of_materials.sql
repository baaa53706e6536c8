select * from {{ raw('user_bills_of_materials') }}
