with

contents as (

    select * from {{ ref('origin_compositions') }}

)

-- A row for one year is published only where it differs from the row for all years.
select
    contents.product_code,
    contents.element,
    nullif(contents.origin, 'ANY') as country,
    nullif(contents.year, 0) as year,
    contents.hs_code,
    contents.mass_fraction,
    contents.low,
    contents.high,
    contents.mass_fraction * contents.tonnes_per_gross_tonne as gross_mass_fraction,
    contents.score,
    contents.source,
    contents.evidence,
    contents.note,
    contents.source_row,
    errors.relative_sd as score_sd
from contents
left join {{ ref('uncertainties') }} as errors
    on errors.source = 'composition' and round(contents.score) = errors.score
left join contents as general
    on
        general.year = 0
        and contents.product_code = general.product_code
        and contents.element = general.element
        and contents.origin = general.origin
where
    contents.year = 0
    or (contents.source_row, contents.mass_fraction, contents.tonnes_per_gross_tonne)
    is distinct from (general.source_row, general.mass_fraction, general.tonnes_per_gross_tonne)
