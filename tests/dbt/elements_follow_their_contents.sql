{{ config(description='The element in a product is not its mass times its content.') }}

with

totals as (

    select * from {{ ref('product_totals') }}

),

layers as (

    select * from totals
    where element is not null

),

-- A product with contents by origin lies between the poorest and the richest.
contents as (

    select
        year,
        product_code,
        element,
        if(bool_or(origin = 'ANY'), min(mass_fraction), 0) as least_fraction,
        max(mass_fraction) as greatest_fraction
    from {{ ref('origin_compositions') }}
    group by all

),

expected as (

    select
        totals.* exclude (element, tonnes),
        contents.element,
        totals.tonnes * contents.least_fraction * (1 - 1e-8) as least_tonnes,
        totals.tonnes * contents.greatest_fraction * (1 + 1e-8) as greatest_tonnes
    from totals
    inner join contents using (year, product_code)
    where totals.element is null

)

select *
from expected
full join layers using (country, year, element, flow_type, product_code)
where (coalesce(layers.tonnes, 0) between least_tonnes and greatest_tonnes) is not true
