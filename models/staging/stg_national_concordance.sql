select * from {{ raw('national_concordance') }}
