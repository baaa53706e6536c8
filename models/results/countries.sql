select
    country,
    country_name,
    iso2,
    exiobase_region
from {{ ref('stg_countries') }}
