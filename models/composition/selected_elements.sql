with

known as (

    select distinct element from {{ ref('composition_rows') }}

),

requested as (

    select unnest(elements) as element from {{ ref('settings') }}

)

select element

from known

where not exists (select 1 from requested)

union

select
    coalesce(known.element, {{ fail(
        "'No composition table covers the element ' || requested.element || '. Valid elements: '"
        ~ " || (select string_agg(element, ', ' order by element) from known as valid)"
        ~ " || '. For another, put a file with element, hs_code and mass_fraction in composition/.'"
    ) }}) as element

from requested
left join known on lower(requested.element) = lower(known.element)
