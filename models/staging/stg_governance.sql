select
    iso3 as country,
    year,
    estimate,
    file,
    row_number

from {{ raw('governance') }}

where iso3 is not null and estimate is not null
