{% set folders = [
    ref('staging_issues'),
    ref('trade_issues'),
    ref('composition_issues'),
    ref('classification_issues'),
    ref('observations_issues'),
    ref('use_table_issues'),
    ref('flows_issues'),
    ref('stocks_issues'),
    ref('cycle_issues'),
    ref('quality_issues'),
    ref('footprints_issues'),
] %}

{% for folder in folders %}
select
    country::varchar as country,
    year::integer as year,
    source::varchar as source,
    code::varchar as code,
    issue::varchar as issue,
    tonnes::double as tonnes,
    coalesce(detail::varchar, kinds.meaning) as detail,
    coalesce(kinds.gravity, 'notable') as gravity
from {{ folder }}
left join {{ ref('data_issue_kinds') }} as kinds using (issue)
{{ 'union all' if not loop.last }}
{% endfor %}
