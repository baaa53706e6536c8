select * from {{ raw('user_factors') }}
