with

-- The user's rows win, then the narrower range of codes, then the better score.
winners as (

    select * from {{ ref('composition_converted') }}

    where
        is_user_row
        or element in (select selected.element from {{ ref('selected_elements') }} as selected)

    qualify
        row_number() over (
            partition by element, hs_code, country, year
            order by is_user_row desc, span asc, score asc, hs_revision desc
        ) = 1

),

scopes as (

    select distinct
        hs_code,
        unnest([country, null]) as country,
        unnest([year, null]) as year

    from winners

),

-- A row for a country and a row for a year can meet in one product.
situations as (

    select distinct
        hs_code,
        countries.country,
        years.year

    from scopes as countries
    inner join scopes as years using (hs_code)

),

excess as (

    select
        hs_code,
        format(
            'The mass fractions of {}{} sum to {:.4g}, which is more than 1: {}. '
            || 'Lower one of them; a row in composition/ replaces a shipped one.',
            hs_code,
            concat(' for ' || country, ' in ' || year),
            sum(mass_fraction),
            string_agg(
                format('{} {:.4g} ({})', element, mass_fraction, source_row), ', ' order by element
            )
        ) as message

    from ({{ applicable_compositions('situations', compositions='winners') }})

    group by hs_code, country, year

    having sum(mass_fraction) > 1 + 1e-9

),

checked as (

    select if(count(*) > 0, {{ fail('min(message)') }}, true) as is_valid from excess

)

select
    element,
    hs_code,
    country,
    year,
    mass_fraction,
    low,
    high,
    score,
    source,
    source_row

from winners

where
    (select checked.is_valid from checked)
    and element in (select selected.element from {{ ref('selected_elements') }} as selected)
