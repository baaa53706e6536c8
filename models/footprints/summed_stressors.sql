with

matched as (

    select
        given.*,
        sums.priority,
        sums.summed_in,
        sums.element,
        masses.tonnes * if(given.unit ilike '%co2%eq%', 1, sums.factor) as factor
    from {{ ref('extension_rows') }} as given
    left join {{ ref('stressor_sums') }} as sums
        on
            (given.source = 'hybrid') = (sums.source = 'hybrid')
            and given.extension = coalesce(sums.extension, given.extension)
            and regexp_full_match(given.label, sums.pattern, 'i')
    left join {{ ref('mass_units') }} as masses
        on masses.unit = {{ leading_unit('given.unit') }}
    qualify
        row_number() over (partition by given.source, year, origin_key, label order by priority) = 1

),

amounts as (

    select
        matched.*,
        totals.of_industries * matched.factor as of_industries,
        totals.weighted_by_column * matched.factor as weighted_by_column,
        totals.of_final_demand * matched.factor as of_final_demand
    from matched
    left join {{ ref('stressor_totals') }} as totals
        on
            matched.source = 'mrio'
            and matched.year = totals.year
            and matched.origin_key = totals.folder
            and matched.label = totals.label

),

-- A second extension may repeat a stressor by its name, or hold the sum of a gas's rows.
candidates as (

    select
        year,
        origin_key,
        priority,
        label,
        label as subject,
        of_industries,
        weighted_by_column,
        of_final_demand
    from amounts
    where of_industries is not null

    union all

    select
        year,
        origin_key,
        priority,
        null as label,
        priority::varchar as subject,
        fsum(amounts.of_industries) as of_industries,
        fsum(amounts.weighted_by_column) as weighted_by_column,
        fsum(amounts.of_final_demand) as of_final_demand
    from amounts
    where amounts.of_industries != 0
    group by all

),

repeats as (

    select
        own.year,
        own.origin_key,
        own.priority,
        own.label,
        other.origin_key as counted_from,
        {{ amounts_differ('own.weighted_by_column', 'other.weighted_by_column') }}
        or {{ amounts_differ('own.of_final_demand', 'other.of_final_demand') }} as differs
    from candidates as own
    inner join candidates as other
        on own.year = other.year and own.subject = other.subject
    -- The extension that also has the emissions of final demand counts, else the first by name.
    where
        (own.of_final_demand is null, own.origin_key)
        > (other.of_final_demand is null, other.origin_key)

)

select
    amounts.* exclude (priority, of_industries, weighted_by_column, of_final_demand),
    amounts.of_industries = 0 and coalesce(amounts.of_final_demand, 0) = 0 as is_zero,
    (
        select
            min(case
                when not repeats.differs then repeats.counted_from
                when repeats.label is not null then {{ fail(
                    "repeats.origin_key || ' and ' || repeats.counted_from || ' both hold '
                    || repeats.label || ', with different amounts. Remove it from one of the two.'"
                ) }}
            end)
        from repeats
        where
            repeats.year = amounts.year
            and repeats.origin_key = amounts.origin_key
            and repeats.priority = amounts.priority
            and coalesce(repeats.label, amounts.label) = amounts.label
    ) as counted_from

from amounts
