select
    country,
    year,
    element,
    measure,
    error_kind,
    error_source,
    variance_share
from {{ solver_output('drivers') }}
