{{ config(materialized='view') }}

select
    cases.country,
    cases.year,
    shares.product_code,
    shares.activity_code,
    shares.share,
    shares.source,
    shares.source_year
from {{ ref('cases') }} as cases
inner join {{ ref('starting_use_shares') }} as shares using (country)
