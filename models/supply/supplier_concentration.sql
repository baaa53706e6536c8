with

-- Each year of trade takes the nearest year of governance scores, within five.
governance_years as (

    select
        traded.year,
        scored.year as governance_year

    from (select distinct year from {{ ref('trade_areas') }}) as traded
    inner join {{ ref('stg_governance') }} as scored
        on abs(traded.year - scored.year) <= 5

    qualify
        row_number() over (
            partition by traded.year order by abs(traded.year - scored.year), scored.year
        ) = 1

),

-- The World Bank's scale, from 2.5 (best) to -2.5, becomes a risk from 0 to 1.
risks as (

    select
        country as partner,
        year as governance_year,
        least(1, greatest(0, (2.5 - estimate) / 5)) as risk

    from {{ ref('stg_governance') }}

),

suppliers as (

    select
        trade.*,
        governance_year,
        risks.risk,
        partner != 'UNSPECIFIED' as is_named

    from {{ ref('partner_trade') }} as trade
    left join governance_years using (year)
    left join risks using (partner, governance_year)

    where trade.is_import

)

select
    country,
    year,
    element,
    stage,
    sum(tonnes) filter (where is_named) as named_tonnes,
    sum(tonnes ** 2) filter (where is_named) / named_tonnes ** 2 as supplier_hhi,
    first(partner order by tonnes desc, partner asc) filter (where is_named) as top_supplier,
    max(tonnes) filter (where is_named) as top_supplier_tonnes,
    top_supplier_tonnes / named_tonnes as top_supplier_share,
    -- Suppliers without a score take the mean of the rest, if they weigh little in the index.
    case
        when
            sum(tonnes ** 2) filter (where risk is not null)
            >= 0.9 * sum(tonnes ** 2) filter (where is_named)
            then supplier_hhi * weighted_avg(risk, tonnes ** 2)
    end as governance_weighted_hhi,
    if(governance_weighted_hhi is null, null, min(suppliers.governance_year)) as governance_year

from suppliers

group by country, year, element, stage

having named_tonnes >= 0.5 * sum(tonnes)
