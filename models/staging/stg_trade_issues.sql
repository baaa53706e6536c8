with

trade_rows as (

    select * from {{ ref('stg_trade_rows') }}

),

left_out as (

    select
        reporter as country,
        year,
        source,
        left_out as issue,
        fsum(tonnes) as tonnes,
        file || ': ' || count(*) || ' row(s), the first being row ' || min(row_number) || ', '
        || case left_out
            when 'country_total' then 'are sums of countries, and are left out.'
            when 'negative_trade' then 'have a negative amount, and are left out.'
            when 'repeated_trade' then 'give way to a later row or file with the same flow.'
            else 'give way to the same trade in a revision nearer the working one.'
        end as detail

    from trade_rows

    where left_out not in ('breakdown', 'product_total')

    group by file, reporter, year, source, left_out

),

detailed as (

    select distinct
        source,
        year,
        reporter,
        reported_flow,
        unnest([left(hs_code, 2), left(hs_code, 4), 'TOTAL']) as hs_code

    from trade_rows

    where length(hs_code) = 6

),

without_detail as (

    select
        totals.reporter as country,
        totals.year,
        totals.source,
        totals.hs_code as code,
        'no_six_digit_trade' as issue,
        coalesce(
            fsum(totals.tonnes) filter (where 'WORLD' in (totals.exporter, totals.importer)),
            fsum(totals.tonnes)
        ) as tonnes,
        min(totals.file) || ': this total has no six-digit rows below it, and is left out. '
        || 'Download the six-digit codes.' as detail

    from trade_rows as totals

    anti join detailed
        on
            totals.source = detailed.source
            and totals.year = detailed.year
            and totals.hs_code = detailed.hs_code
            and totals.reporter is not distinct from detailed.reporter
            and totals.reported_flow is not distinct from detailed.reported_flow

    where totals.left_out = 'product_total'

    group by totals.reporter, totals.year, totals.source, totals.hs_code

),

part_years as (

    select
        reporter as country,
        year,
        source,
        'part_of_year' as issue,
        min(file) || ': only ' || count(distinct month) || ' of 12 months are there, and their '
        || 'sum stands for the year.' as detail

    from trade_rows

    where left_out is null and month is not null

    group by reporter, year, source

    having count(distinct month) < 12

),

unlisted_rows as (

    select
        source,
        file,
        year,
        exporter,
        importer,
        tonnes
    from trade_rows
    where left_out is null

    union all

    select
        'baci' as source,
        file,
        year,
        unlisted.exporter,
        unlisted.importer,
        unlisted.tonnes
    from {{ raw('baci_unlisted') }} as unlisted
    inner join {{ ref('stg_trade_files') }} as files using (file, year)
    where files.is_plain

),

unlisted as (

    select
        if(starts_with(exporter, '?'), importer, exporter) as country,
        year,
        source,
        substr(if(starts_with(exporter, '?'), exporter, importer), 2) as code,
        'unknown_partner' as issue,
        fsum(tonnes) as tonnes,
        min(file) || ': no country list holds this partner. Its trade stays in the totals, '
        || 'with the partner UNSPECIFIED.' as detail

    from unlisted_rows

    where starts_with(exporter, '?') or starts_with(importer, '?')

    group by all

)

select * from left_out  -- noqa: AM07
union all by name
select * from without_detail
union all by name
select * from part_years
union all by name
select * from unlisted
