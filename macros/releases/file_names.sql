{#
    What a file's name says of its release, as text that sorts by time: BACI's V202401b, the
    date of a Comtrade bulk file, or that of a download such as TradeData_3_14_2025_9_5_0.csv.
#}
{% macro release_in_name(file) -%}
    coalesce(
        nullif(regexp_replace(
            regexp_extract({{ file }}, '(?i).*(?:^|[^a-z])V(20[0-9]{4}[a-z]?)(?:[^0-9a-z]|$)', 1),
            '^(....)', '\1-'
        ), ''),
        nullif(regexp_extract({{ file }}, '\[([0-9]{4}-[0-9]{2}-[0-9]{2})\]', 1), ''),
        strftime(try_strptime(
            regexp_extract({{ file }}, 'TradeData_([0-9]+_[0-9]+_[0-9]{4})_', 1), '%m_%d_%Y'
        ), '%Y-%m-%d')
    )
{%- endmacro %}

{# A browser saves a second download of `a.csv` as `a (1).csv`. The first is number 0. #}
{% macro download_number(file) -%}
    coalesce(try_cast(regexp_extract({{ file }}, '\(([0-9]{1,2})\)(?:[./]|$)', 1) as integer), 0)
{%- endmacro %}
