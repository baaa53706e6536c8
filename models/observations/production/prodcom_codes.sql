with

statistics as (

    select stg_prodcom.*
    from {{ ref('stg_prodcom') }} as stg_prodcom
    cross join {{ ref('stg_selection') }} as selection
    where len(selection.years) = 0 or list_contains(selection.years, stg_prodcom.year)

),

listed as (

    select
        list_year,
        prodcom_code,
        unit,
        production_type,
        false as has_links
    from {{ ref('stg_prodcom_list') }}
    union all
    select distinct
        list_year,
        prodcom_code,
        null as unit,
        null as production_type,
        true as has_links
    from {{ ref('stg_prodcom_links') }}

),

years as (

    select
        year,
        count(export_value_eur) > 0 as has_trade_columns
    from statistics
    group by year

),

tabled as (

    select
        year,
        prodcom_code,
        bool_or(is_aggregate) as is_aggregate,
        bool_or(
            status = 'confidential'
            or coalesce(quantity, value_eur, export_value_eur, import_value_eur) is not null
        ) as has_entry
    from statistics
    group by all

),

-- The nearest list comes first; of two that are equally near, the older.
ranked_lists as (

    select
        years.year,
        listed.*,
        coalesce(abs(2 * (listed.list_year - years.year) + 0.5), 9999) as distance,
        min(distance) filter (where listed.has_links) over (partition by years.year) as nearest
    from years
    cross join listed

),

described as (

    select
        year,
        prodcom_code,
        arg_min(unit, (distance, unit)) as list_unit,
        arg_min(production_type, (distance, production_type)) as production_type,
        min(distance) filter (where has_links) as link_distance,
        bool_or(distance = nearest) as is_in_nearest_list,
        bool_or(list_year = year) as is_in_own_list
    from ranked_lists
    group by year, prodcom_code

)

select
    year,
    prodcom_code,
    described.list_unit,
    described.production_type,
    (
        select min(ranked_lists.list_year) from ranked_lists
        where ranked_lists.year = years.year and ranked_lists.distance = described.link_distance
    ) as link_year,
    described.prodcom_code is not null as is_listed,
    tabled.prodcom_code is not null as is_in_table,
    coalesce(tabled.is_aggregate, regexp_matches(prodcom_code, '[A-Z]')) as is_aggregate,
    -- Tables keep blank rows for abolished codes. Estimating those would count goods twice.
    coalesce(
        tabled.has_entry
        or described.is_in_own_list
        or (
            not years.has_trade_columns
            and (described.is_in_nearest_list or not exists (select 1 from listed))
        ),
        false
    ) as is_in_force
from tabled
full join described using (year, prodcom_code)
inner join years using (year)
where tabled.prodcom_code is not null or described.is_in_nearest_list
