with

stated as (

    select
        region,
        extension,
        lower(trim(stressor)) as stressor,
        sum(amount) as tonnes
    from {{ ref('stg_exiobase_extensions') }}
    where unit = 'tonnes' and extension in ('resource', 'waste_from_stocks')
    group by all

),

-- The tables hold no zeros: a region that has the account but not the row has none of it.
accounts as (

    select distinct
        region,
        extension
    from stated

)

select
    accounts.region as country,
    names.element,
    sum(coalesce(stated.tonnes, 0)) filter (accounts.extension = 'resource') as resource_tonnes,
    sum(stated.tonnes) filter (accounts.extension = 'waste_from_stocks') as old_scrap_tonnes
from accounts
inner join {{ ref('element_accounts') }} as names using (extension)
left join stated
    on
        accounts.region = stated.region
        and accounts.extension = stated.extension
        and lower(names.stressor) = stated.stressor
group by all
