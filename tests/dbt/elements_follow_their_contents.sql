{{ config(description='The elements in a product are not its mass times its contents.') }}

with

totals as (

    select * from {{ ref('product_totals') }}

),

layers as (

    select
        * exclude (element, tonnes),
        sum(tonnes) as tonnes
    from totals
    where element is not null
    group by all

),

-- Each element is balanced apart, so it is their sum that follows the mass.
by_origin as (

    select
        year,
        product_code,
        origin,
        sum(mass_fraction) as mass_fraction
    from {{ ref('origin_compositions') }}
    group by all

),

-- A product with contents by origin lies between the poorest and the richest.
contents as (

    select
        year,
        product_code,
        if(bool_or(origin = 'ANY'), min(mass_fraction), 0) as least_fraction,
        max(mass_fraction) as greatest_fraction
    from by_origin
    group by all

),

expected as (

    select
        totals.* exclude (element, tonnes),
        totals.tonnes * contents.least_fraction * (1 - 1e-8) - {{ microgram() }} as least_tonnes,
        totals.tonnes * contents.greatest_fraction * (1 + 1e-8) + {{ microgram() }}
            as greatest_tonnes
    from totals
    inner join contents using (year, product_code)
    where totals.element is null

)

select *
from expected
full join layers using (country, year, flow_type, product_code)
where (coalesce(layers.tonnes, 0) between least_tonnes and greatest_tonnes) is not true
