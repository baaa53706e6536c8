{{ config(
    description='The totals, the cycle and the stocks differ on what enters or leaves use, or on its scrap.'
) }}

{% set columns = {
    'into_use': 'inflow_tonnes', 'out_of_use': 'outflow_tonnes', 'old_scrap': 'old_scrap_tonnes'
} %}

with

cycles as (

    select
        country,
        year,
        element,
        sum(tonnes) filter (from_node = 'goods' and to_node = 'use') as inflow_tonnes,
        sum(tonnes) filter (from_node = 'use' and to_node != 'stock') as outflow_tonnes,
        sum(tonnes) filter (from_node = 'collection' and to_node = 'scrap') as old_scrap_tonnes,
        max(tonnes) as size_tonnes
    from {{ ref('element_cycle') }}
    group by all

),

accounts as (

    {% for measure, column in columns.items() %}
    {% for name in ['element_stocks', 'circularity'] %}
    select
        country,
        year,
        element,
        '{{ measure }}' as measure,
        '{{ name }}' as account,
        sum(stocks.{{ column }}) as tonnes
    from {{ ref(name) }} as stocks
    semi join cycles using (country, year, element)
    where stocks.scenario = 'baseline'
    group by all
    union all
    {% endfor %}
    {% endfor %}
    select
        country,
        year,
        element,
        measure,
        'element_totals' as account,
        tonnes
    from {{ ref('element_totals') }}

),

expected as (

    select *
    from cycles
    unpivot (
        cycle_tonnes for measure in (
            inflow_tonnes as into_use, outflow_tonnes as out_of_use, old_scrap_tonnes as old_scrap
        )
    )
    cross join (values ('element_totals'), ('element_stocks'), ('circularity')) as names (account)

)

select *
from expected
left join accounts using (country, year, element, measure, account)
where not coalesce(
        abs(tonnes - cycle_tonnes) <= 1e-9 + 1e-6 * cycle_tonnes + 1e-8 * size_tonnes, false
    )
