with

statistics as (

    select * from {{ ref('statistics_with_products') }}

),

cases as (

    select * from {{ ref('cases') }}

),

left_out as (

    select
        country,
        year,
        flow_type as source,
        hs_code as code,
        if(product_code is null, 'no_product', 'ore_as_metal') as issue,
        sum(if(product_code is null, gross_tonnes, gross_tonnes - tonnes)) as tonnes,
        if(
            product_code is null,
            'Left out: the code leads to no product with a mass in the supply-use table.',
            'Ore counts as its metal content, and pyrites as nothing; this is the rest.'
        ) as detail
    from statistics
    where gross_tonnes > 0 and (product_code is null or statistics.tonnes != gross_tonnes)
    group by country, year, flow_type, hs_code, product_code

),

estimated as (

    select
        country,
        year,
        'exiobase' as source,
        product_code as code,
        'production_from_supply_table' as issue,
        tonnes,
        'No statistic covers this output; estimated from the supply table and exports.' as detail
    from {{ ref('production_from_supply_table') }}

),

uncounted as (

    select
        cases.country,
        cases.year,
        'exiobase' as source,
        extensions.extension as code,
        'extension_not_in_balance' as issue,
        sum(extensions.amount) as tonnes,
        'This extension does not enter the mass balance of activities.' as detail
    from {{ ref('stg_exiobase_extensions') }} as extensions
    inner join cases on extensions.region = cases.country
    anti join {{ ref('exiobase_accounts') }} as accounts using (extension)
    where extensions.unit = 'tonnes'
    group by all

)

select * from left_out
union all
select * from estimated
union all
select * from uncounted
union all
select
    country,
    year,
    source,
    code,
    issue,
    tonnes,
    detail
from {{ ref('production_issues') }}
