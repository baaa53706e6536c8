select * from {{ raw('user_reserves') }}
