select * from {{ raw('user_production') }}
