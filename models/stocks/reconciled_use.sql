select * from {{ solved('cycle_runs', 'end_uses') }}
semi join (select * from {{ ref('cycle_areas') }} where is_published) using (country, year)
