{{ config(materialized='view') }}

select * from {{ solver_output('mass_flows') }}
union all by name
select * from {{ solver_output('element_flows') }}
