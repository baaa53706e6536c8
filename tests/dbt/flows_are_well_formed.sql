{{ config(description='A flow has an unknown or missing label, a negative mass or no score.') }}

select flows.*
from {{ ref('layered_flows') }} as flows
left join {{ ref('classified_products') }} as products using (product_code)
left join {{ ref('classified_activities') }} as activities using (activity_code)
left join {{ ref('detail_areas') }} as cases using (country, year)
where (
    cases.is_whole_world is not null
    and flows.tonnes > 0
    and flows.score between 1 and 5
    and case
        when flows.flow_type in ('import', 'export')
            then products.exiobase_code is not null and flows.activity_code is null
        when flows.flow_type in ('extraction', 'outflow')
            then activities.activity_type is not null and flows.product_code is null
        else products.exiobase_code is not null and activities.activity_type is not null
    end
    and (flows.flow_type in ('extraction', 'outflow')) = (flows.account is not null)
) is not true
