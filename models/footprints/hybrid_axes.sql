with

codes as (

    select
        'product' as axis,
        product_code as code,
        unit
    from {{ ref('stg_exiobase_products') }}

    union all

    select
        activity_type as axis,
        activity_code as code,
        null as unit
    from {{ ref('stg_exiobase_activities') }}

)

select
    axis,
    region,
    code,
    unit,
    -- Categories of final demand follow the industries, as further columns.
    (
        row_number() over (partition by axis = 'product' order by axis desc, region asc, code asc)
        - 1
    )::integer as position

from codes

cross join {{ ref('stg_exiobase_regions') }}
