select
    country,
    figures.year,
    'studies' as source,
    element as code,
    'study_not_compared' as issue,
    figures.tonnes,
    format(
        '{}, row {}: the result has no {} within three years, or the study has a nearer year.',
        file, row_number, measure
    ) as detail

from {{ ref('study_figures') }} as figures
anti join (
    select * exclude (year) rename (study_year as year) from {{ ref('compared_studies') }}
) using (country, year, element, measure, study)

where file is not null
