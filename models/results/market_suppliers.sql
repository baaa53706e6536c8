select
    country,
    year,
    element,
    market,
    supplier,
    tonnes
from {{ ref('market_imports') }}
{{ only_published() }}
