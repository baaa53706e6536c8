{#-
  In each group of `per`, the sum of `column` equals its sum in `upstream`.
  A NULL or non-finite amount on either side fails, and so does a group with tonnes that only
  one side has.

  upstream_column, upstream_per  expressions, where the upstream names differ
  upstream_where                 the upstream rows that count (for the model, use config.where)
  dropped, dropped_where         an issues model whose tonnes make up the difference
  tolerance                      relative to the sum of absolute amounts
-#}
{% test conserves_total(
    model, column, upstream, per=[], upstream_column=none, upstream_per=none,
    upstream_where='true', dropped=none, dropped_where='true', tolerance=1e-8
) %}

with

amounts as (

    select
        {% for key in per %}{{ key }} as key_{{ loop.index }}, {% endfor %}
        false as is_upstream,
        ({{ column }})::double as amount
    from {{ model }}

    union all

    select
        {% for key in upstream_per or per %}{{ key }}, {% endfor %}
        true,
        {{ upstream_column or column }}
    from {{ upstream }}
    where {{ upstream_where }}

    {% if dropped is not none %}
    union all

    select
        {% for key in per %}{{ key }}, {% endfor %}
        false,
        coalesce(tonnes, 0)
    from {{ dropped }}
    where {{ dropped_where }}
    {% endif %}

),

totals as (

    select
        {% for key in per %}key_{{ loop.index }} as {{ adapter.quote(key) }}, {% endfor %}
        coalesce(sum(amount) filter (is_upstream), 0) as total_in,
        coalesce(sum(amount) filter (not is_upstream), 0) as total_out,
        coalesce(sum(abs(amount)) / 2, 0) as magnitude,
        count(*) filter (amount is null or not isfinite(amount)) as missing_amounts
    from amounts
    group by all

)

select * exclude (magnitude)
from totals
where missing_amounts > 0 or abs(total_in - total_out) > {{ tolerance }} * magnitude

{% endtest %}
