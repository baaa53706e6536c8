{# The logarithm of dollars per tonne, in steps of about 10%; NULL without both. #}
{% macro unit_value_bin(value_usd, tonnes) -%}
    case when {{ value_usd }} > 0 and {{ tonnes }} > 0 then round(10 * ln({{ value_usd }} / {{ tonnes }})) / 10 end
{%- endmacro %}

{# Whether `bin` lies beyond the 'doubt' or the 'correct' limits of its code. #}
{% macro is_outside(limit) -%}
    coalesce(bin < {{ limit }}_below or bin > {{ limit }}_above, false)
{%- endmacro %}

{# Joins a row of trade_reports to its row in a table of counted shares. #}
{% macro is_same_report(report, counted) -%}
    {% for column in ['source', 'year', 'exporter', 'importer', 'hs_revision'] -%}
        {{ report }}.{{ column }} = {{ counted }}.{{ column }} and {% endfor -%}
    {{ report }}.hs_code = {{ counted }}.from_code
    and {{ report }}.reported_flow is not distinct from {{ counted }}.reported_flow
{%- endmacro %}

{# A score averaged by volume. Rounding keeps it within 1 to 5. #}
{% macro mean_score(score, tonnes) -%}
    round(sum({{ score }} * {{ tonnes }}) / sum({{ tonnes }}), 9)
{%- endmacro %}

{# All three arguments are SQL expressions; `subject` ends in "is" or "are". #}
{% macro missing_workbook_message(revision, working_revision, subject) -%}
    format(
        '{} in HS{}, but the working revision is HS{} and no table converts between them. '
        || 'Put the UN Statistics Division''s conversion and correlation workbook '
        || 'from HS{} to HS{} in concordances/.',
        {{ subject }}, {{ revision }}, {{ working_revision }},
        greatest({{ revision }}, {{ working_revision }}), least({{ revision }}, {{ working_revision }})
    )
{%- endmacro %}
