select * from {{ raw('user_constraints') }}
