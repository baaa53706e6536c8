{#-
  For each `node` (a product or an activity), in total mass and in each element, what enters
  equals what leaves. A side without rows counts as nothing, and a NULL fails.
-#}
{% test balances(model, node, entering, leaving) %}

select
    country,
    year,
    element,
    {{ node }},
    coalesce(sum(tonnes) filter (flow_type in {{ entering }}), 0) as tonnes_in,
    coalesce(sum(tonnes) filter (flow_type in {{ leaving }}), 0) as tonnes_out
from {{ model }}
where flow_type in {{ entering }} or flow_type in {{ leaving }}
group by country, year, element, {{ node }}
having
    {{ node }} is null
    or bool_or(tonnes is null or not isfinite(tonnes))
    or abs(tonnes_in - tonnes_out) > 1e-8 * greatest(tonnes_in, tonnes_out) + {{ microgram() }}

{% endtest %}
