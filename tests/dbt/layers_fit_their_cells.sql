{{ config(description='A flow stands twice, or its elements weigh more than the flow itself.') }}

-- Only the conserving method ties the elements of extraction and outflow to their total mass.
select
    flows.country,
    flows.year,
    flows.flow_type,
    flows.product_code,
    flows.activity_code,
    flows.account,
    coalesce(sum(flows.tonnes) filter (flows.element is null), 0) as total_tonnes,
    coalesce(sum(flows.tonnes) filter (flows.element is not null), 0) as element_tonnes
from {{ ref('layered_flows') }} as flows
cross join {{ ref('settings') }} as settings
where flows.account is null or settings.method = 'conserving'
group by 1, 2, 3, 4, 5, 6
having element_tonnes > total_tonnes * (1 + 1e-8) or count(*) filter (flows.element is null) != 1
