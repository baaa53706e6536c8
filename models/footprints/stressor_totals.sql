with

cells as (

    select stg_mrio_cells.*
    from {{ ref('stg_mrio_cells') }} as stg_mrio_cells
    inner join {{ ref('stg_mrio_files') }} as files using (file)
    where files.matrix in ('F', 'F_Y')

)

-- Two checksums tell whether two extensions hold the same amounts in the same columns.
select
    labels.year,
    labels.folder,
    labels.label,
    coalesce(fsum(cells.amount) filter (where labels.matrix = 'F'), 0) as of_industries,
    coalesce(
        fsum(cells.amount * (1 + hash(columns.region, columns.label) % 1000))
        filter (where labels.matrix = 'F'),
        0
    ) as weighted_by_column,
    fsum(cells.amount) filter (where labels.matrix = 'F_Y') as of_final_demand

from {{ ref('stg_mrio_labels') }} as labels

left join cells
    on labels.file = cells.file and labels.position = cells.row_at

left join {{ ref('stg_mrio_labels') }} as columns
    on cells.file = columns.file and cells.column_at = columns.position and columns.axis = 'column'

where
    labels.matrix in ('F', 'F_Y')
    and labels.axis = 'row'
    and labels.year in (select sources.year from {{ ref('footprint_sources') }} as sources)

group by all
