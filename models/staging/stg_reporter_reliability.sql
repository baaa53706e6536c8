-- Of several releases, the file whose name sorts last is taken.
select
    country,
    exporter_unreliability,
    importer_unreliability

from {{ raw('reporter_reliability') }}

where country is not null

qualify row_number() over (partition by country order by file desc, row_number asc) = 1
