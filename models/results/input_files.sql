select
    path,
    source,
    layout,
    "rows"::bigint as "rows",  -- noqa: RF06
    sha256,
    caveat
from {{ source('raw', 'files') }}
