{% set estimates = {
    'copper_content': 'Cu',
    'aluminium_content': 'Al',
    'cobalt_content': 'Co',
    'tantalum_content_revised': 'Ta',
} %}

with

settings as (

    select * from {{ ref('settings') }}

),

shipped as (

    {% for seed, element in estimates.items() %}
    select
        '{{ element }}' as element,
        '{{ seed }}' as file,
        hs_code,
        mass_fraction,
        low,
        high,
        score,
        concat_ws(', from ', 'Model-compiled estimate', nullif(source, '')) as source

    from {{ ref(seed) }}

    union all by name
    {% endfor %}

    select
        'Ta' as element,
        'tantalum_content_paper' as file,
        hs_code,
        mass_fraction,
        score,
        source

    from {{ ref('tantalum_content_paper') }}

),

-- A code without a revision is read in the working one, else in that of the trade data,
-- else in the nearest that has it.
nearest as (

    select
        links.from_code as hs_code,
        links.hs_revision

    from {{ ref('hs_links') }} as links
    cross join settings

    qualify
        row_number() over (
            partition by links.from_code
            order by
                links.hs_revision != settings.working_revision,
                links.hs_revision not in (
                    select datasets.hs_revision from {{ ref('trade_datasets') }} as datasets
                ),
                abs(links.hs_revision - settings.working_revision),
                links.hs_revision
        ) = 1

)

select
    shipped.* exclude (file),
    2017 as hs_revision,
    false as is_user_row,
    shipped.file || ':' || shipped.hs_code as source_row

from shipped
cross join settings

where shipped.element != 'Ta' or shipped.file = 'tantalum_content_' || settings.composition_set

union all by name

select
    stated.element,
    stated.hs_code,
    stated.hs_code_to,
    stated.country,
    stated.year,
    stated.mass_fraction,
    stated.low,
    stated.high,
    true as is_user_row,
    coalesce(stated.hs_revision, nearest.hs_revision, settings.working_revision) as hs_revision,
    coalesce(stated.score, 2)::double as score,
    coalesce(stated.source, stated.file) as source,
    stated.file || ', row ' || stated.row_number as source_row

from {{ ref('stg_user_compositions') }} as stated
cross join settings
left join nearest on stated.hs_code = nearest.hs_code
