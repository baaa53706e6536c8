select
    year,
    exporter,
    importer,
    hs_code,
    element,
    stage,
    tonnes,
    score,
    product_tonnes,
    market,
    content_evidence
from {{ ref('bilateral_element_trade') }}
where
    {{ selects_all_countries() }}
    or exporter in (select areas.member from {{ ref('trade_areas') }} as areas)
    or importer in (select areas.member from {{ ref('trade_areas') }} as areas)
