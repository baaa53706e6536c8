select * from {{ raw('user_compositions') }}
