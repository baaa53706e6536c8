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
