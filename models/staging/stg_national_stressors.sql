select * from {{ raw('national_stressors') }}
