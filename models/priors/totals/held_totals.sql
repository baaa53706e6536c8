select
    null::varchar as country,
    null::integer as year,
    null::varchar as element,
    null::varchar as total,
    null::double as tonnes,
    null::double as sd_tonnes,
    null::double[] as drawn_tonnes
from {{ ref('cases') }}
where false
