{#- Mean dollars per euro in 2011 (European Central Bank), the year of the hybrid tables. #}
{%- set usd_per_eur = 1.392 %}

with

statistics as (

    select
        country,
        year,
        product_code,
        sum(tonnes) filter (flow_type = 'production') as reported_tonnes,
        coalesce(sum(tonnes) filter (flow_type = 'export'), 0) as export_tonnes,
        coalesce(sum(tonnes) filter (flow_type = 'import'), 0) as import_tonnes,
        sum(tonnes) filter (value_usd > 0) as valued_tonnes,
        sum(value_usd) as trade_usd
    from {{ ref('observation_parts') }}
    group by all

),

codes_per_product as (

    select
        product_code,
        count(*) as code_count
    from {{ ref('hs_products') }}
    group by all

),

fully_reported as (

    select
        country,
        year,
        product_code
    from {{ ref('statistics_with_products') }}
    inner join codes_per_product using (product_code)
    where flow_type = 'production'
    group by all
    having count(distinct hs_code) = max(code_count) and bool_and(tonnes is not null)

),

shares as (

    select
        cases.country,
        cases.year,
        products.product_code,
        products.hs_code,
        products.exiobase_code,
        statistics.* exclude (country, year, product_code),
        count(statistics.reported_tonnes) over siblings > 0 as group_has_statistics,
        export_tonnes * sum(reported_tonnes) filter (products.hs_code is not null) over siblings
        / nullif(
            sum(export_tonnes) filter (products.hs_code is not null and reported_tonnes is not null)
                over siblings,
            0
        ) as tonnes_like_siblings,
        sum(valued_tonnes) over siblings
        / nullif(sum(trade_usd) over siblings, 0) as tonnes_per_usd,
        coalesce(
            coalesce(export_tonnes, 0) / nullif(sum(export_tonnes) over siblings, 0),
            coalesce(import_tonnes, 0) / nullif(sum(import_tonnes) over siblings, 0),
            (products.hs_code is null)::double
        ) as share
    from {{ ref('cases') }} as cases
    cross join {{ ref('classified_products') }} as products
    left join statistics using (country, year, product_code)
    window siblings as (partition by cases.country, cases.year, products.exiobase_code)

),

supply as (

    select
        country,
        exiobase_code,
        sum(amount) as amount
    from {{ ref('aggregate_product_flows') }}
    where flow_type = 'production'
    group by all

),

estimates as (

    select
        shares.*,
        if(shares.hs_code is null, 0, shares.share * supply.amount) as remelted_tonnes,
        case
            -- Scrap is collected for export, and for the remelting that the table shows.
            when kinds.is_waste_treatment
                then shares.export_tonnes + greatest(remelted_tonnes - shares.import_tonnes, 0)
            when kinds.is_mass then shares.share * supply.amount
            when lower(kinds.unit) = 'meuro'
                then shares.share * supply.amount * 1e6 * {{ usd_per_eur }} * shares.tonnes_per_usd
        end as table_tonnes,
        -- The table's tonnes can be far from the statistics of the same group, which know better.
        if(
            shares.hs_code is not null and not kinds.is_waste_treatment,
            least(table_tonnes, shares.tonnes_like_siblings),
            table_tonnes
        ) - coalesce(shares.reported_tonnes, 0) as tonnes
    from shares
    anti join fully_reported using (country, year, product_code)
    left join supply using (country, exiobase_code)
    inner join {{ ref('known_exiobase_products') }} as kinds
        on shares.exiobase_code = kinds.product_code

)

select
    estimates.country,
    estimates.year,
    estimates.product_code,
    case
        when
            (estimates.country, estimates.hs_code) in (
                select (contents.country, contents.hs_code)
                from {{ ref('hs_compositions') }} as contents
                where contents.country is not null
            )
            then estimates.country
        else 'ANY'
    end as origin,
    estimates.tonnes,
    -- A whole EXIOBASE product is a figure of the table; a share of one is a guess.
    if(estimates.product_code = estimates.exiobase_code, 2, 4) as score
from estimates
cross join {{ ref('settings') }} as settings
where
    estimates.tonnes > 0
    and (settings.method = 'conserving' or not estimates.group_has_statistics)
