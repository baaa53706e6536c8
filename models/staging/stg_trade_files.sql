with

contents as (

    select * from {{ raw('trade_contents') }}

)

select
    file,
    year,
    max(revisions.hs_revision) as unstated_revision,
    -- A year of BACI in one file without repeats, the usual case, passes straight through.
    bool_and(contents.is_plain)
    and sum(count(*)) over (partition by contents.source, year) = 1 as is_plain

from contents

left join {{ raw('trade_revisions') }} as revisions using (file, year)

group by file, year, contents.source
