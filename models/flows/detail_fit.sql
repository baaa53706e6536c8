{#- A piece of evidence conflicts beyond this many standard deviations. #}
{%- set conflict_sd = 3 %}
{#- A total of the cycle is taken as met within 5%, and a small one within 0.5% of the inflow. #}
{%- set met_share, least_share_of_inflow = 0.05, 0.005 %}

with

inflows as (

    select
        country,
        year,
        element,
        sum(tonnes) as inflow_tonnes
    from {{ ref('flow_totals') }}
    where measure in ('imports', 'mine_extraction', 'recovered_waste')
    group by all

),

totals as (

    select
        country,
        year,
        element,
        'the cycle''s ' || total as evidence,
        'cycle' as source,
        held.tonnes as stated_tonnes,
        results.tonnes as result_tonnes,
        greatest(
            {{ met_share }} * abs(held.tonnes), {{ least_share_of_inflow }} * inflows.inflow_tonnes
        ) / {{ conflict_sd }} as sd_tonnes,
        (result_tonnes - stated_tonnes) / nullif(sd_tonnes, 0) as deviation_sd,
        false as may_be_at_fault
    from {{ ref('held_totals') }} as held
    inner join {{ solved('balanced_tables', 'held_totals') }} as results
        using (country, year, element, total)
    inner join inflows using (country, year, element)

),

measured as (

    select
        statistics.country,
        year,
        contents.element,
        product_code,
        sum(statistics.tonnes * contents.mass_fraction) as stated_tonnes,
        weighted_avg(statistics.score, statistics.tonnes) as output_score,
        max(contents.score) as content_score
    from {{ ref('starting_statistics') }} as statistics
    inner join {{ ref('origin_compositions') }} as contents using (year, product_code, origin)
    where statistics.flow_type = 'production' and statistics.tonnes > 0
    group by all
    having bool_and(statistics.basis in ('reported', 'converted', 'from_value'))

),

made as (

    select * from {{ ref('product_totals') }}
    where flow_type = 'production'

),

-- The errors of single products do not cancel: a survey or a table of contents errs as a whole.
production as (

    select
        country,
        year,
        element,
        'production statistics' as evidence,
        'production' as source,
        sum(measured.stated_tonnes) as stated_tonnes,
        coalesce(sum(made.tonnes), 0) as result_tonnes,
        sqrt({{ parameter('shared_error_share') }}) * sum(
            measured.stated_tonnes * sqrt(outputs.relative_sd ** 2 + contents.relative_sd ** 2)
        ) as sd_tonnes
    from measured
    left join made using (country, year, element, product_code)
    inner join {{ ref('uncertainties') }} as outputs
        on outputs.source = 'production' and round(measured.output_score) = outputs.score
    inner join {{ ref('uncertainties') }} as contents
        on contents.source = 'composition' and round(measured.content_score) = contents.score
    where measured.stated_tonnes > 0
    group by country, year, element

),

evidence as (

    select * from totals

    union all by name

    -- Its errors are lognormal, so a third of the statistic is as far off as three times it.
    select
        production.*,
        ln(greatest(production.result_tonnes / production.stated_tonnes, 1e-3))
        * production.stated_tonnes / production.sd_tonnes as deviation_sd,
        production.stated_tonnes > 0.05 * inflows.inflow_tonnes as may_be_at_fault
    from production
    inner join inflows using (country, year, element)

)

select
    evidence.* exclude (may_be_at_fault),
    'detail' as level,
    null::varchar as from_node,
    null::varchar as to_node,
    coalesce(abs(evidence.deviation_sd) > {{ conflict_sd }}, false) as is_conflict,
    is_conflict and evidence.may_be_at_fault as is_suspect
from evidence
cross join {{ ref('settings') }} as settings
where settings.method = 'conserving'
