{{ config(description="World GDP moved, or the country's output differs from its accounts.") }}

with

changes as (

    select * from {{ ref('snac_changes') }}

),

accounts as (

    select * from {{ ref('stg_national_tables') }}
    semi join {{ ref('snac_footprints') }} using (year)

),

pairs as (

    select
        year,
        'world GDP' as figure,
        amount_before as expected,
        amount_after as found
    from changes
    where measure = 'gdp'

    union all

    select
        year,
        'output of ' || product as figure,
        amount as expected,
        0 as found
    from accounts
    where matrix = 'supply'

    union all

    select
        year,
        'output of ' || product_code as figure,
        0 as expected,
        amount_after as found
    from changes
    where
        measure = 'output' and region = country
        and year in (
            select accounts.year from accounts
            where matrix = 'supply'
        )

)

select
    year,
    figure,
    sum(expected) as expected_sum,
    sum(found) as found_sum

from pairs

group by all

having not coalesce(abs(expected_sum - found_sum) <= 1e-9 * abs(expected_sum), false)
