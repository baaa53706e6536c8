with

files as (

    select * from {{ ref('stg_trade_files') }}
    where not is_plain

),

stated as (

    select * from {{ raw('trade_reports') }}

    union all by name

    select
        * exclude (value_kusd),
        'baci' as source,
        value_kusd * 1000 as value_usd,
        0 as breakdown

    from {{ raw('baci') }}

),

reports as (

    select
        stated.* exclude (hs_revision, hs_code),
        stated.hs_code as stated_code,
        left(stated.hs_code, 6) as hs_code,
        coalesce(stated.hs_revision, files.unstated_revision) as hs_revision,
        regexp_extract(stated.flow, '(import|export)$') as reported_flow,
        -- 0 is the whole flow; of its breakdowns, the lowest number is taken.
        stated.breakdown
        + if(length(stated.hs_code) > 6, 8, 0)
        + if(stated.month is not null, 16, 0)
        + if(stated.flow != reported_flow, 32, 0)
        + if(stated.flow like 'other%', 64, 0) as depth,
        abs(
            2 * (coalesce(stated.hs_revision, files.unstated_revision) - settings.working_revision)
            - 1
        ) as remoteness

    from stated

    inner join files using (file, year)

    cross join {{ ref('settings') }} as settings

),

screened as (

    select
        *,
        case
            when length(hs_code) < 6 then 'product_total'
            when
                list_has_any([exporter, importer], ['AGGREGATE', 'EU27', 'EU28'])
                or reporter = 'WORLD'
                or (reporter is null and 'WORLD' in (exporter, importer))
                then 'country_total'
            when value_usd < 0 or tonnes < 0 then 'negative_trade'
        end as fault

    from reports

)

select
    * exclude (fault, remoteness, depth, breakdown, part, takes_other),
    case
        when fault is not null then fault
        -- The same goods and partners are also there in a revision nearer the working one.
        when
            remoteness > min(remoteness) over same_chapter
            and remoteness > min(remoteness) over same_partners
            then 'trade_in_two_revisions'
        when depth > min(depth) over same_flow then 'breakdown'
        when row_number() over same_row > 1 then 'repeated_trade'
    end as left_out

from screened

window
    same_chapter as (partition by fault, source, year, reporter, reported_flow, left(hs_code, 2)),
    same_partners as (partition by fault, source, year, reporter, exporter, importer),
    same_flow as (
        partition by fault, source, year, reported_flow, exporter, importer, hs_revision, hs_code
    ),
    same_row as (
        partition by
            fault, source, year, month, flow, exporter, importer, hs_revision, stated_code, part
        order by file desc, row_number desc
    )
