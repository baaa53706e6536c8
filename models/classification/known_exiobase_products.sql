with

products as (

    select * from {{ ref('stg_exiobase_products') }}

),

-- Fails on the first override that names a product the table does not have.
checked_overrides as (

    select max({{ fail(
        "file || ', row ' || row_number || ': the supply-use table has no product '
        || exiobase_code || '. Use one of its letter codes, such as C_COPP.'"
    ) }}) as never_set
    from {{ ref('stg_user_overrides') }}
    where
        exiobase_code not in (select products.product_code from products)
        and exists (select 1 from products)

),

scrap as (

    select
        exiobase_code,
        mode(primary_exiobase_code order by primary_exiobase_code) as primary_code
    from {{ ref('gap_links') }}
    where kind = 'waste'
    group by all

)

select
    products.product_code,
    products.product_name,
    products.unit,
    products.unit = 'tonnes' as is_mass,
    products.unit != 'tonnes' and scrap.exiobase_code is not null as is_waste_treatment,
    scrap.primary_code
from products
cross join checked_overrides
left join scrap on products.product_code = scrap.exiobase_code
where checked_overrides.never_set is null
