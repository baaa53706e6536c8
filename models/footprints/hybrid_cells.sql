{{ config(materialized='view') }}

with

axes as (

    select * from {{ ref('hybrid_axes') }}

),

product_count as (

    select count(*)::integer as size from axes
    where axis = 'product'

)

select
    -- The three tables stand one below the other, so that one pass reads them all.
    products.position + product_count.size
    * case flows.matrix when 'supply' then 0 when 'use' then 1 else 2 end as row_at,
    users.position as column_at,
    flows.amount

from {{ ref('stg_exiobase_flows') }} as flows

cross join product_count

inner join axes as products
    on
        flows.product_region = products.region and flows.product_code = products.code
        and products.axis = 'product'

inner join axes as users
    on
        flows.activity_region = users.region and flows.activity_code = users.code
        and users.axis != 'product'
