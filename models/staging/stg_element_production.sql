select
    country,
    year,
    element,
    stage,
    case
        when process is not null then process
        when stage = 'ore' then 'mine'
        when stage = 'intermediate' then 'smelter'
        -- Surveys count these metals with their secondary output, and others without it.
        when element in ('Cu', 'Fe', 'Pb', 'Sn', 'Zn') then 'metal'
        else 'primary_metal'
    end as process,
    tonnes,
    gross_hs_code,
    file,
    row_number

from {{ raw('element_production') }}

-- A sum of other countries belongs to none.
where country != 'AGGREGATE'
