{{ config(description='A country and year that was to be balanced has no flows.') }}

select
    country,
    year
from {{ ref('cases') }}
anti join {{ ref('product_totals') }} using (country, year)
