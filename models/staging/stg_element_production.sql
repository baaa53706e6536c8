select
    country,
    year,
    element,
    stage,
    tonnes,
    gross_hs_code,
    file,
    row_number

from {{ raw('element_production') }}

-- A sum of other countries belongs to none.
where country != 'AGGREGATE'
