select
    country,
    figures.year,
    'studies' as source,
    element as code,
    'study_not_compared' as issue,
    figures.tonnes,
    format(
        '{}, row {}: the result has no {} within three years, or a nearer year of the study is used.',
        file, row_number, measure
    ) as detail

from {{ ref('study_figures') }} as figures
anti join {{ ref('compared_studies') }} using (file, row_number)

where file is not null
