with

masses as (

    select * from {{ ref('mass_units') }}

)

select
    given.* exclude (amount, unit),
    given.amount * case
        -- A stressor that the table lacks is refused later, with the names that come close.
        when listed.given_unit is null or given.unit = listed.given_unit then 1
        when
            given_mass.tonnes is not null and listed_mass.tonnes is not null
            and (given.unit ilike '%co2%e%') = (listed.given_unit ilike '%co2%e%')
            then given_mass.tonnes / listed_mass.tonnes
        else {{ fail("file || ', row ' || row_number || ': ' || given.stressor || ' is in '
            || given.unit || ', which cannot be turned into the ' || listed.given_unit
            || ' of the other rows or of mrio/. Give it in that unit.'") }}
    end as amount

from {{ source('raw', 'national_stressors') }} as given

left join {{ ref('footprint_stressor_list') }} as listed
    on given.year = listed.year and given.stressor = listed.stressor and listed.source != 'hybrid'

left join masses as given_mass on given_mass.unit = {{ leading_unit('given.unit') }}

left join masses as listed_mass on listed_mass.unit = {{ leading_unit('listed.given_unit') }}
