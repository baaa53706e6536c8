select distinct
    area as country,
    year,
    has_imports,
    has_exports,
    true as is_published
from {{ ref('trade_areas') }}
where has_imports or has_exports
