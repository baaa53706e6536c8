with

areas as (

    select distinct
        area as country,
        year,
        has_imports,
        has_exports

    from {{ ref('trade_areas') }}

    where has_imports or has_exports

),

trade as (

    select
        country,
        year,
        element,
        stage,
        sum(tonnes) filter (where is_import) as import_tonnes,
        sum(tonnes) filter (where not is_import) as export_tonnes

    from {{ ref('partner_trade') }}

    group by all

),

amounts as (

    select
        country,
        year,
        element,
        stage,
        coverage.hs_codes_covered,
        coverage.hs_codes_missing,
        production.tonnes as production_tonnes,
        production.basis as production_basis,
    {% for flow in ['import', 'export'] %}
    case
        when areas.has_{{ flow }}s and coverage.hs_codes_covered is not null
            then coalesce(trade.{{ flow }}_tonnes, 0)
    end as {{ flow }}_tonnes{{ ',' if not loop.last }}
    {% endfor %}

    from trade
    full join {{ ref('stage_production') }} as production using (country, year, element, stage)
    inner join areas using (country, year)
    inner join {{ ref('stage_coverage') }} as coverage using (year, element, stage)

    where trade.country is not null or production.tonnes > 0

),

balanced as (

    select
        *,
        production_tonnes + import_tonnes - export_tonnes as balance_tonnes,
        -- Exports beyond all supply show that a figure is wrong or missing.
        if(balance_tonnes >= 0, balance_tonnes, null) as apparent_consumption_tonnes

    from amounts

)

select
    balanced.*,
    case
        when production_tonnes > 0 and export_tonnes >= import_tonnes then 0
        when balance_tonnes > 0 then least(1, (import_tonnes - export_tonnes) / balance_tonnes)
    end as net_import_reliance,
    suppliers.supplier_hhi,
    suppliers.top_supplier,
    suppliers.top_supplier_share,
    suppliers.governance_weighted_hhi,
    suppliers.governance_year,
    round(suppliers.named_tonnes / import_tonnes, 12) as named_supplier_share,
    case
        when country = 'EU27' and balance_tonnes > 0 and suppliers.country is not null
            then least(1, suppliers.top_supplier_tonnes / balance_tonnes)
    end as top_supplier_consumption_share,
    top_supplier_consumption_share > 0.65 as exceeds_crma_benchmark,
    origins.origin_hhi as mine_origin_hhi,
    origins.top_origin as top_mine_origin,
    origins.top_origin_share as top_mine_origin_share,
    origins.footprint_year

from balanced
left join {{ ref('supplier_concentration') }} as suppliers using (country, year, element, stage)
left join {{ ref('footprint_origin_concentration') }} as origins using (country, year, element)
