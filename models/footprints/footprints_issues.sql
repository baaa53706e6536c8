select
    region as country,
    year,
    'footprints' as source,
    code,
    issue,
    null::double as tonnes,
    detail
from {{ solved('footprint_runs', 'notes') }}

union all

select
    null as country,
    year,
    'footprints' as source,
    stressor as code,
    'stressor_not_summed' as issue,
    null as tonnes,
    'Its unit (' || coalesce(given_unit, 'none given') || ') does not fit its sum.' as detail
from {{ ref('footprint_stressor_list') }}
where lacks_factor

union all

select
    country,
    year,
    'footprints' as source,
    element as code,
    'footprint_origins_unknown' as issue,
    null as tonnes,
    'Over half of the ore footprint of ' || footprint_year || ' comes from regions that are not '
    || 'countries, so no concentration is given.' as detail
from {{ ref('footprint_origin_concentration') }}
where is_mostly_rest_of_world and element in (select element from {{ ref('selected_elements') }})
