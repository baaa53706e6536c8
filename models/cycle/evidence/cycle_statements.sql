with

output as (

    select * from {{ ref('surveyed_output') }}

),

-- A user's figure that the shipped survey confirms is not the one to doubt.
used as (

    select
        output.*,
        if(
            abs(output.tonnes - shipped.tonnes) <= 0.25 * shipped.tonnes, null, output.file
        ) as doubt
    from output
    left join (
        select * from output
        where file is null
    ) as shipped
        using (country, year, element, process)
    where output.is_used

),

members as (

    select
        *,
        count(*) over (partition by area, year) as member_count
    from {{ ref('trading_members') }}

),

of_members as (

    select
        members.area as country,
        members.year,
        used.element,
        used.process,
        sum(used.tonnes) as tonnes,
        sqrt(sum(used.sd_tonnes ** 2)) as sd_tonnes,
        arg_max(used.basis, (used.tonnes, used.basis)) as basis,
        if(count(*) > 1, 'The sum of its members', min(used.source)) as source,
        max(used.source_year) filter (used.file is null and used.tonnes > 0) as shipped_year,
        if(count(*) > 1, null, min(used.doubt)) as doubt,
        count(*) < min(members.member_count) as lacks_members
    from members
    inner join used on members.member = used.country and members.year = used.year
    where members.is_group
    group by all

),

by_area as (

    select
        * exclude (source_year, file, is_used),
        if(file is null, source_year, null) as shipped_year,
        false as lacks_members
    from used

    union all by name

    select * from of_members anti join used using (country, year, element, process)

),

surveys as (

    select
        by_area.*,
        series.from_node,
        series.also_from_node,
        series.to_node,
        series.bound
    from by_area
    inner join {{ ref('survey_series') }} as series
        on
            by_area.process = series.process
            and coalesce(series.element = by_area.element, true)
            and (series.first_year is null or by_area.shipped_year >= series.first_year)
    qualify
        rank() over (
            partition by by_area.country, by_area.year, by_area.element, by_area.process
            order by series.element, series.first_year
        ) = 1

),

constraints as (

    select * from {{ ref('cycle_constraints') }}

),

of_surveys as (

    select
        * exclude (process, tonnes, shipped_year, lacks_members, bound),
        replace(process, '_', ' ') || ' output' || if(bound = 'at_most', ' as a limit', '')
            as evidence,
        if(bound = 'at_most', null, tonnes) as low_tonnes,
        if(bound = 'at_least' or lacks_members, null, tonnes) as high_tonnes
    from surveys
    -- A constraint replaces the statistic of its flow, and that of no output for its process.
    where not exists (
            select 1 from constraints
            where
                (constraints.country, constraints.year, constraints.element)
                = (surveys.country, surveys.year, surveys.element)
                and if(
                    surveys.tonnes = 0,
                    list_has_any(
                        [surveys.from_node, surveys.also_from_node],
                        [constraints.from_node, constraints.to_node]
                    ),
                    (surveys.from_node, surveys.to_node)
                    = (constraints.from_node, constraints.to_node)
                    and surveys.also_from_node is null
                )
        )

),

united as (

    select * from of_surveys
    where low_tonnes > 0 or high_tonnes is not null

    union all by name

    select
        * exclude (file, row_number),
        file || ', row ' || row_number as source,
        source as evidence,
        source as doubt,
        'constraint' as basis
    from constraints

)

select united.*
from united
inner join {{ ref('cycle_cases') }} as cases using (country, year, element)
-- Without trade in goods, remelting is unknown, and nothing can be said of a sum that holds it.
where
    cases.is_whole
    or (
        united.also_from_node is null
        and united.from_node in ('ground', 'mining', 'ore', 'smelting', 'intermediate', 'refining')
    )
