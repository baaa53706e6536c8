select
    additions.country,
    additions.year,
    additions.element,
    -- Semi-finished goods and parts have no end use of their own, so their buyer decides.
    coalesce(
        products.end_use,
        case additions.activity_role
            when 'construction' then 'building'
            when 'network' then 'infrastructure'
            when 'household' then 'consumer'
            when 'vehicle_repair' then 'transport'
            else 'industrial'
        end
    ) as end_use,
    additions.product_code,
    products.hs_code,
    sum(additions.tonnes) as tonnes
from {{ solver_output('stock_additions') }} as additions
inner join {{ ref('classified_products') }} as products using (product_code)
where additions.activity_role != 'inventory'
group by 1, 2, 3, 4, 5, 6
