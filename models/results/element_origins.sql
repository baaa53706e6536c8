select
    country,
    year,
    element,
    market,
    process,
    origin,
    origin_kind,
    tonnes,
    share
from {{ solved('traced_origins', 'origins') }}
