{{ config(materialized='view') }}

with

axes as (

    select * from {{ ref('hybrid_axes') }}

)

select
    flows.matrix = 'supply' as is_supply,
    products.position as row_at,
    users.position as column_at,
    flows.amount

from {{ ref('stg_exiobase_flows') }} as flows

inner join axes as products
    on
        flows.product_region = products.region and flows.product_code = products.code
        and products.axis = 'product'

inner join axes as users
    on
        flows.activity_region = users.region and flows.activity_code = users.code
        and users.axis != 'product'
