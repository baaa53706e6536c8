select
    country,
    year,
    stage,
    unknowns,
    iterations,
    max_relative_residual,
    stop_reason,
    seconds
from {{ solver_output('runs') }}
