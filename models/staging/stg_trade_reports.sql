with

flows as (

    select
        source,
        year,
        exporter,
        importer,
        reporter,
        reported_flow,
        hs_revision,
        hs_code,
        quantity_unit,
        -- Parts with and without a weight stay apart, so that the missing weight is estimated.
        coalesce(tonnes > 0, false) as has_weight,
        sum(value_usd order by file, row_number) as value_usd,
        sum(tonnes order by file, row_number) as tonnes,
        if(bool_and(coalesce(quantity > 0, false)), sum(quantity order by file, row_number), null)
            as quantity

    from {{ ref('stg_trade_rows') }}

    where left_out is null

    group by all

),

partners as (

    select
        world.source,
        world.year,
        world.reporter,
        world.reported_flow,
        world.hs_revision,
        world.hs_code,
        fsum(named.value_usd) as value_usd,
        fsum(named.tonnes) as tonnes,
        bool_and(named.has_weight) as have_weights

    from (
        select distinct source, year, reporter, reported_flow, hs_revision, hs_code from flows
        where 'WORLD' in (exporter, importer)
    ) as world

    inner join (
        select
            flows.* exclude (reporter, reported_flow),
            sides.reported_flow,
            if(sides.reported_flow = 'import', flows.importer, flows.exporter) as reporter
        from flows
        inner join (values ('import'), ('export')) as sides (reported_flow)
            on coalesce(flows.reported_flow = sides.reported_flow, true)
        where 'WORLD' not in (flows.exporter, flows.importer)
    ) as named using (source, year, reporter, reported_flow, hs_revision, hs_code)

    group by all

),

totals as (

    select
        source,
        year,
        exporter,
        importer,
        reporter,
        reported_flow,
        hs_revision,
        hs_code,
        fsum(flows.value_usd) as total_usd,
        if(bool_and(flows.has_weight), fsum(flows.tonnes), null) as total_tonnes,
        total_usd - any_value(partners.value_usd) as other_usd,
        if(bool_and(partners.have_weights), total_tonnes - any_value(partners.tonnes), null)
            as other_tonnes

    from flows

    inner join partners using (source, year, reporter, reported_flow, hs_revision, hs_code)

    where 'WORLD' in (exporter, importer)

    group by source, year, exporter, importer, reporter, reported_flow, hs_revision, hs_code

),

united as (

    select flows.* exclude (has_weight)
    from flows
    anti join totals
        using (source, year, exporter, importer, reporter, reported_flow, hs_revision, hs_code)

    union all by name

    -- Beside named partners, World stands only for what they leave over, beyond rounding.
    select
        * exclude (total_usd, total_tonnes, other_usd, other_tonnes),
        other_usd as value_usd,
        if(other_tonnes > 0, other_tonnes, null) as tonnes

    from totals

    where coalesce(other_usd > 0.001 * total_usd + 10, other_tonnes > 0.001 * total_tonnes)

)

select
    * replace (
        replace(exporter, 'WORLD', 'UNSPECIFIED') as exporter,
        replace(importer, 'WORLD', 'UNSPECIFIED') as importer,
        if(quantity > 0, quantity_unit, null) as quantity_unit
    )

from united
