{#- A landed relation. One that sources.yml does not list counts as changed with any file. -#}
{% macro raw(name) -%}
    {%- if name in (
        'files', 'issues', 'coverage', 'baci', 'baci_unlisted', 'reporter_reliability',
        'trade_reports', 'trade_contents', 'trade_revisions', 'prodcom', 'prodcom_list',
        'element_production', 'governance', 'countries', 'country_groups', 'hs_correlations',
        'bec', 'exiobase_tables', 'exiobase_products', 'exiobase_activities', 'exiobase_flows',
        'exiobase_extensions', 'mrio_files', 'mrio_labels', 'mrio_cells', 'national_tables',
        'national_trade', 'national_stressors', 'national_concordance', 'user_compositions',
        'user_production', 'user_factors', 'user_overrides', 'user_constraints', 'user_history',
        'user_history_growth', 'user_lifetimes', 'user_recycling_rates', 'user_reserves',
        'user_scenarios'
    ) -%}
        {{ source('raw', name) }}
    {%- else -%}
        {%- set landing = source('raw', 'files') -%}
        raw.{{ name }}
    {%- endif -%}
{%- endmacro %}
