select
    country,
    year,
    element,
    market,
    supplier,
    tonnes
from {{ ref('market_imports') }}
semi join (select * from {{ ref('cycle_areas') }} where is_published) using (country, year)
