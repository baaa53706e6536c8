{{ config(materialized='view') }}

select * from {{ raw('mrio_cells') }}
