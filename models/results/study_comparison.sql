select
    country,
    year,
    element,
    measure,
    study,
    study_tonnes,
    tonnes,
    tonnes_low,
    tonnes_high,
    is_independent,
    study_year,
    definition
from {{ ref('compared_studies') }}
