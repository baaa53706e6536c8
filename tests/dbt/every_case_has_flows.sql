{{ config(description='A country and year that was to be balanced has no flows.') }}

select
    country,
    year
from {{ ref('detail_areas') }}
anti join {{ ref('product_totals') }} using (country, year)
-- Without a supply-use table, a country that has none of the elements has no flows.
where
    base_year is not null
    or (country, year) in (
        select (parts.country, parts.year) from {{ ref('observation_parts') }} as parts
        where parts.flow_type != 'production'
    )
