{{ config(description="A country's footprint by product or by origin differs from its total.") }}

with

details as (

    select
        region,
        year,
        stressor,
        account,
        'product' as detail,
        amount
    from {{ ref('footprints') }}

    union all

    select
        region,
        year,
        stressor,
        'consumption' as account,
        'origin' as detail,
        amount
    from {{ ref('footprint_origins') }}

),

sums as (

    select
        * exclude (amount),
        if(count(amount) = count(*), sum(amount), 'nan') as amount,
        sum(abs(amount)) as size
    from details
    group by all

),

expected as (

    select
        totals.*,
        kinds.detail,
        max(abs(amount)) over (partition by year, stressor) as largest,
        len(selection.countries) = 0 or list_contains(selection.countries, region) as is_chosen
    from {{ ref('footprint_totals') }} as totals
    cross join {{ ref('stg_selection') }} as selection
    cross join (values ('product'), ('origin')) as kinds (detail)
    where detail = 'product' or account = 'consumption'

)

select
    region,
    year,
    stressor,
    account,
    detail,
    expected.amount as total,
    sums.amount as summed

from expected

full join sums using (region, year, stressor, account, detail)

where
    (is_chosen or summed is not null)
    and not coalesce(
        abs(total - coalesce(summed, 0)) <= 1e-9 * (largest + coalesce(size, 0)), false
    )
