select
    product_code,
    min(product_name) as product_name,
    min(numeric_code) as numeric_code,
    max(unit) as unit

from {{ raw('exiobase_products') }}

group by all
