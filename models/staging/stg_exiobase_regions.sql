select
    products.region,
    min(tables.base_year) as base_year

from {{ raw('exiobase_products') }} as products

inner join {{ raw('exiobase_tables') }} as tables using (file)

group by all
