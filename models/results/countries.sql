with

only_rest as (

    select any_value(region) as region
    from {{ ref('stg_exiobase_regions') }}
    where starts_with(region, 'ROW_')
    having count(*) = 1

)

select
    country,
    -- A table with one such region holds in it all that it leaves out, whatever its code.
    if(only_rest.region is null, country_name, 'Rest of the world') as country_name,
    iso2,
    exiobase_region
from {{ ref('stg_countries') }}
left join only_rest on country = only_rest.region
