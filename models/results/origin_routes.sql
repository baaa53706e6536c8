select
    country,
    year,
    element,
    market,
    process,
    origin,
    supplier,
    tonnes,
    imported_tonnes
from {{ solved('traced_origins', 'routes') }}
