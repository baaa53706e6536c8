with

selection as (

    select * from {{ ref('stg_selection') }}

),

cases as (

    select * from {{ ref('detail_areas') }}

),

wanted as (

    select unnest(countries) as country from selection

    union

    select regions.region as country
    from {{ ref('stg_exiobase_regions') }} as regions
    cross join selection
    where len(selection.countries) = 0 and not exists (select 1 from cases)

),

traded as (

    select country from cases

    union

    select areas.area as country from {{ ref('trade_areas') }} as areas

),

issues as (

    select
        'concordance' as source,
        hs_code as code,
        'duplicate_links' as issue,
        format(
            'The code leads to {} EXIOBASE products; {} was kept.', candidate_count, exiobase_code
        ) as detail
    from {{ ref('hs_products') }}
    where candidate_count > 1

    union all by name

    select
        country,
        year,
        'exiobase' as source,
        'table_of_another_year' as issue,
        format(
            'The statistics are for {}, the supply-use table for {}.', year, base_year
        ) as detail
    from cases
    where year != base_year

    union all by name

    select
        coverage.country,
        coverage.year,
        'exiobase' as source,
        'no_supply_use_table' as issue,
        'The supply-use table has no region for this country alone, so it gets trade figures only.'
            as detail
    from {{ ref('trade_coverage') }} as coverage
    cross join selection
    anti join cases using (country, year)
    where list_contains(selection.countries, coverage.country)

    union all by name

    select
        country,
        'trade' as source,
        'no_trade_data' as issue,
        'Balanced tables and element totals need this country''s own trade data, in baci/ or '
        || 'comtrade/, for a selected year.' as detail
    from wanted
    anti join traded using (country)

)

select
    country,
    year,
    source,
    code,
    issue,
    null::double as tonnes,
    detail
from issues
