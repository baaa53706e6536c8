with

chosen as (

    select * from {{ ref('case_use_tables') }}

)

select
    country,
    year,
    'supply_use' as source,
    null as code,
    'use_table_not_used' as issue,
    null as tonnes,
    min(file) || ': it has the use of domestic or of imported products, but not both.' as detail
from {{ ref('stg_use_tables') }}
semi join {{ ref('cases') }} using (country)
where not has_all_origins
group by country, year

union all

select
    country,
    year,
    'supply_use' as source,
    null as code,
    'use_table_not_used' as issue,
    null as tonnes,
    file || ': none of its rows holds a traded product whose users it may change.' as detail
from chosen
anti join {{ ref('updated_use_shares') }} using (country, year)

union all

select
    country,
    year,
    'supply_use' as source,
    null as code,
    'use_table_of_other_year' as issue,
    null as tonnes,
    file || ': the use table of ' || table_year || ' is the nearest to ' || year || '.' as detail
from chosen
where table_year != year
