"""Where the metal was mined and refined, beside who sold it last, and the benchmarks."""

from elemflow.outputs.report import colours as c
from elemflow.outputs.report.blocks import Chain, Column, Section, Table
from elemflow.outputs.report.labels import MARKETS, STAGES, lookup, position, words

_NAMED = 6
_STEPS = {"mining": "Mined in", "refining": "Refined in", "supplier": "Last bought from"}
_COLOURS = {"Abroad": c.BLUE, "At home": c.ORANGE, "Recycled": c.GREEN, "Not traced": c.GREY}
_BENCHMARKS = ("extraction", "processing", "recycling")

_CHAIN = Chain(
    name="origins",
    title="Where the {element} comes from: {market}",
    sql=f"""
        with own_supply as (
            select country, year, element, to_node as market, sum(tonnes) as tonnes
            from element_cycle where from_node not in ('abroad', 'unexplained', 'inventory')
            group by all
        ),
        sources as (
            select country, year, element, market, process as step, origin_kind, origin, tonnes
            from element_origins
            union all
            select country, year, element, market, 'supplier', 'primary', supplier, tonnes
            from market_suppliers
            union all
            select country, year, element, market, 'supplier', 'primary', country, tonnes
            from own_supply
        ),
        summed as (
            select
                country, year, element, market, step,
                case
                    when origin_kind = 'recycled' then 'Recycled'
                    when origin_kind = 'unknown' or origin = 'UNSPECIFIED' then 'Not traced'
                    when origin = country then 'At home'
                    else 'Abroad'
                end as series,
                if(series in ('At home', 'Abroad'), nullif(origin, 'OTHER'), null) as place,
                sum(tonnes) as tonnes
            from sources
            semi join element_origins using (country, year, element, market)
            where tonnes > 0
            group by all
        ),
        ranked as (
            select
                *,
                tonnes / sum(tonnes) over steps as share,
                place is not null and share >= 0.005 and row_number() over (
                    steps order by place is null, tonnes desc, place
                ) <= {_NAMED} as is_named
            from summed
            window steps as (partition by country, year, element, market, step)
        )
        select
            ranked.country, year, element, {lookup("market", MARKETS)} as market,
            {lookup("step", _STEPS)} as step,
            case
                when is_named or series = 'At home' then coalesce(country_name, place)
                when series = 'Abroad' then 'Other countries'
                when series = 'Recycled' then 'Recycled metal'
                else 'Unknown'
            end as label,
            series, {lookup("series", _COLOURS)} as colour, sum(share) as value
        from ranked left join countries on place = countries.country
        group by ranked.country, year, element, ranked.market, ranked.step, label, series
        having value >= 0.0005
        order by
            ranked.country, year, element, {position("ranked.market", MARKETS)}, ranked.step,
            series = 'Not traced', series = 'Recycled', label = 'Other countries', value desc
    """,
    steps=tuple(_STEPS.values()),
    row_budget=300_000,
    caption="Shares of the country's whole supply in this form, made at home or imported. Mines "
    "and refineries are traced through every country that the metal crossed, assuming that each "
    "market mixes its supplies. The three lists describe the same tonnes.",
)
_ACT = Table(
    title="The benchmarks of the EU's Critical Raw Materials Act",
    sql=f"""
        select
            act.country, year, element, {words("benchmark")} as name, value, threshold,
            case when is_met then 'Met' when not is_met then 'Not met' end as verdict,
            coalesce(reason, country_name || ', for ' || lower({words("stage", STAGES)})) as finding
        from crma_benchmarks as act left join countries on supplier = countries.country
        order by act.country, year, element, {position("benchmark", _BENCHMARKS)}, benchmark
    """,
    columns=(
        Column("name", "Benchmark", "code"),
        Column("value", "Result", "share"),
        Column("threshold", "Threshold", "share"),
        Column("verdict", "Verdict", "code"),
        Column("finding", "Note", "finding"),
    ),
    caption="Shares of consumption. Extraction, processing and recycling should reach their "
    "threshold, and no outside supplier should exceed its own. The Act applies to the Union as a "
    "whole by 2030, and counts capacity where these figures count output. For a country they are "
    "only a comparison.",
)

SECTION = Section(
    title="Origins",
    order=42,
    rests_on="cycle",
    choosers=("market",),
    blocks=(_CHAIN, _ACT),
)
