select * from {{ raw('user_overrides') }}
