select
    shares.country,
    shares.year,
    shares.element,
    benchmark,
    if(shares.reason is null, shares.tonnes / shares.consumption_tonnes, null) as value,
    limits.threshold,
    if(limits.is_upper_limit, value <= limits.threshold, value >= limits.threshold) as is_met,
    shares.reason,
    if(shares.reason is null, shares.consumption_tonnes, null) as consumption_tonnes,
    if(shares.reason is null, shares.basis, null) as basis,
    if(shares.reason is null, shares.stage, null) as stage,
    if(shares.reason is null, shares.supplier, null) as supplier
from {{ ref('crma_shares') }} as shares
inner join {{ ref('crma_thresholds') }} as limits using (benchmark)
