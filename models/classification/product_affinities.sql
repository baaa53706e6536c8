select
    products.product_code,
    affinities.activity_role,
    affinities.affinity
from {{ ref('classified_products') }} as products
inner join {{ ref('hs_affinities') }} as affinities using (hs_code)
