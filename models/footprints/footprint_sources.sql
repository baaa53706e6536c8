with

mrio as (

    select distinct year from {{ ref('stg_mrio_files') }}

),

national_rows as (

    {% for part in [
        ref('stg_national_tables'),
        ref('stg_national_trade'),
        source('raw', 'national_stressors'),
    ] %}
    select
        country,
        year,
        file,
        {{ 'true' if loop.first else 'false' }} as is_table
    from {{ part }}
    {{ 'union all' if not loop.last }}
    {% endfor %}

),

national as (

    select
        year,
        list(distinct country order by country) as countries,
        min(file) as file,
        bool_or(is_table) as has_table
    from national_rows
    group by all

),

monetary as (

    select
        if(mrio.year is null, 'linked', 'mrio') as source,
        year,
        case
            when not has_table
                then {{ fail("file || ': there is no national table for ' || year
                    || '. Add it to national_accounts/, or correct the year.'") }}
            when mrio.year is not null and len(countries) > 1
                then {{ fail("'national_accounts/ has rows for '
                    || array_to_string(countries, ' and ') || ' in ' || year
                    || ', but only one country can be held fixed. Keep one.'") }}
            when mrio.year is null
                and (len(countries) = 1 or exists (select 1 from mrio as any_year))
                then {{ fail("file || ': national accounts for ' || year
                    || ' need the input-output table of that year. Add it to mrio/.'") }}
            else coalesce(countries, [])
        end as national_countries
    from mrio
    full join national using (year)

),

-- The years asked for are those of the statistics, which seldom have a table of their own.
nearest as (

    select first(monetary.year order by abs(monetary.year - asked.year), monetary.year desc) as year
    from (select unnest(years) as year from {{ ref('stg_selection') }}) as asked
    cross join monetary
    group by asked.year

),

chosen as (

    select * from monetary
    where year in (select nearest.year from nearest) or not exists (select 1 from nearest)

    union all

    select
        'hybrid' as source,
        min(base_year) as year,
        []::varchar[] as national_countries
    from {{ ref('stg_exiobase_regions') }}
    -- A national table does not say what its imports took.
    having not bool_or(is_national)

)

select
    chosen.*,
    selection.countries,
    if(chosen.source = 'hybrid', settings.construct, null) as construct
from chosen
cross join {{ ref('stg_selection') }} as selection
cross join {{ ref('settings') }} as settings
