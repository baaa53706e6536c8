select * exclude (source) from {{ raw('user_constraints') }}
