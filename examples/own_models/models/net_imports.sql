-- Imports less exports of each element. One row per country, year and element.
select
    countries.country_name,
    totals.year,
    totals.element,
    sum(if(totals.measure = 'imports', totals.tonnes, -totals.tonnes)) as net_import_tonnes
from {{ source('elemflow', 'element_totals') }} as totals
inner join {{ source('elemflow', 'countries') }} as countries using (country)
where totals.measure in ('imports', 'exports')
group by all
