with

statements as (

    select * from {{ ref('stg_trade_statements') }}

),

-- Comext states the value and the weight of a flow in two rows.
paired as (

    select * exclude (measure)
    from statements
    where measure is null or left_out is not null

    union all by name

    select
        * exclude (measure, file, row_number, value_usd, tonnes),
        min(file) as file,
        arg_min(row_number, (file, row_number)) as row_number,
        sum(value_usd order by file, row_number) as value_usd,
        sum(tonnes order by file, row_number) as tonnes
    from statements
    where measure is not null and left_out is null
    group by all

),

screened as (

    select
        paired.* exclude (hs_code, left_out, unused, breakdown),
        left(paired.hs_code, 6) as hs_code,
        coalesce(
            paired.left_out,
            paired.unused,
            if(paired.value_usd < 0 or paired.tonnes < 0, 'negative_trade', null)
        ) as fault,
        -- 0 is the whole flow; of its breakdowns, the lowest number is taken.
        paired.breakdown
        + if(length(paired.hs_code) > 6, 8, 0)
        + if(paired.month is not null, 16, 0)
        + if(paired.flow != paired.reported_flow, 32, 0)
        + if(paired.flow like 'other%', 64, 0) as depth,
        abs(2 * (paired.hs_revision - settings.working_revision) - 1) as remoteness

    from paired

    cross join {{ ref('settings') }} as settings

)

select
    * exclude (fault, remoteness),
    case
        when fault is not null then fault
        -- The same goods and partners are also there in a revision nearer the working one.
        when
            remoteness > min(remoteness) over same_chapter
            and remoteness > min(remoteness) over same_partners
            then 'trade_in_two_revisions'
        when depth > min(depth) over same_flow then 'breakdown'
    end as left_out

from screened

window
    same_chapter as (partition by fault, source, year, reporter, reported_flow, left(hs_code, 2)),
    same_partners as (partition by fault, source, year, reporter, exporter, importer),
    same_flow as (
        partition by fault, source, year, reported_flow, exporter, importer, hs_revision, hs_code
    )
