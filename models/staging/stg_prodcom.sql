{% set amounts = {
    'PRODQNT': 'quantity',
    'PRODVAL': 'value_eur',
    'EXPQNT': 'export_quantity',
    'EXPVAL': 'export_value_eur',
    'IMPQNT': 'import_quantity',
    'IMPVAL': 'import_value_eur',
} %}

with

cells as (

    select * from {{ raw('prodcom') }}
    where country not in ('AGGREGATE', 'WORLD')

),

-- A cell in several files is taken from the one whose name sorts last.
pivoted as (

    select
        country,
        year,
        prodcom_code,
        {% for indicator, name in amounts.items() %}
        arg_max(amount, (file, row_number))
        filter (where indicator = '{{ indicator }}' and amount >= 0) as {{ name }},
        {% endfor %}
        arg_max(unit, (file, row_number)) as unit,
        bool_or(starts_with(indicator, 'P')) as has_production_row,
        string_agg(flag, '') filter (where indicator in ('PRODQNT', 'PQNTFLAG')) as quantity_flags,
        string_agg(flag, '') filter (where indicator in ('PRODVAL', 'PVALFLAG')) as value_flags

    from cells

    group by all

),

list_size as (

    select coalesce(max(codes), 3500) as codes
    from (
        select count(distinct prodcom_code) as codes from {{ raw('prodcom_list') }}
        group by file, year
    )

),

-- Only where withheld cells are flagged and nearly all codes occur is an absent cell a zero.
files as (

    select
        year,
        list(distinct country) filter (where starts_with(indicator, 'P')) as countries,
        count(distinct prodcom_code) as codes,
        bool_or(regexp_matches(flag, '[CEU]')) as has_flags

    from cells

    group by file, year

),

complete_tables as (

    select distinct
        files.year,
        unnest(files.countries) as country

    from files

    cross join list_size

    where files.has_flags and files.codes >= 0.8 * list_size.codes

),

flagged as (

    select
        *,
        if(quantity > 0, quantity_flags, concat(quantity_flags, value_flags)) as flags,
        quantity > 0 or value_eur > 0 as is_published

    from pivoted

)

select
    country,
    year,
    flagged.prodcom_code,
    flagged.unit,
    {% for name in amounts.values() %}
    flagged.{{ name }},
    {% endfor %}
    case
        when coalesce(flagged.quantity, 0) = 0 and contains(flagged.flags, 'C') then 'confidential'
        when flagged.is_published and regexp_matches(flagged.flags, '[EU]') then 'estimated'
        when flagged.is_published then 'reported'
        when contains(flagged.flags, 'U') then 'confidential'
        when coalesce(flagged.quantity, flagged.value_eur) is not null then 'reported'
        when contains(flagged.flags, '-') then 'not_applicable'
        when complete_tables.country is not null and not flagged.has_production_row then 'absent'
        else 'unknown'
    end as status,
    complete_tables.country is not null as is_complete_table,
    regexp_matches(flagged.prodcom_code, '[A-Z]') as is_aggregate

from flagged

left join complete_tables using (country, year)
