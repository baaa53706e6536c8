{% set levels = {'cycle': ref('cycle_fit'), 'detail': ref('detail_fit')} %}

{% for level, relation in levels.items() %}
select
    country,
    year,
    element,
    '{{ level }}' as level,
    evidence,
    source,
    from_node,
    to_node,
    stated_tonnes,
    sd_tonnes,
    result_tonnes,
    deviation_sd,
    is_conflict,
    is_suspect
from {{ relation }}
{{ 'union all' if not loop.last }}
{% endfor %}
