"""The answer first: how much comes in, is used, is exported and is discarded."""

from elemflow.outputs.report.blocks import Cards, Lines, Section, Text
from elemflow.outputs.report.labels import MEASURES, STAGES, position, words

_WIDE = """
    select * from (select country, year, element, measure, tonnes from element_totals)
    pivot (any_value(tonnes) for measure in (
        'imports', 'exports', 'apparent_consumption', 'stock_addition', 'waste'
    ))
"""

SECTION = Section(
    title="Summary",
    order=10,
    blocks=(
        Text(
            sql=f"{_WIDE} where apparent_consumption >= 0 and stock_addition is not null",
            template="Imports brought in {imports:tonnes} of {element} and exports took out "
            "{exports:tonnes}, as raw material and in goods. Apparent consumption was "
            "{apparent_consumption:tonnes}; {stock_addition:tonnes} joined the stock in use, and "
            "{waste:tonnes} became waste.",
        ),
        Text(
            sql=f"""
                with traded as (select distinct country, year, element, stage from trade_partners)
                select country, year, element, string_agg(
                    lower({words("stage", STAGES)}), '; ' order by {position("stage", STAGES)}
                ) as stages
                from traded
                semi join (from element_totals where basis = 'statistics')
                    using (country, year, element)
                group by country, year, element
            """,
            template="These are statistics alone, with no balanced table behind them. They cover "
            "the HS codes in the trade data: {stages}.",
        ),
        Cards(
            sql="""
                select
                    country, year, element, label, note,
                    tonnes as value, tonnes_low as low, tonnes_high as high
                from element_totals
                join (values
                    (1, 'imports', 'Imported', 'As raw material and in goods'),
                    (2, 'mine_extraction', 'Mined', 'Taken from the ground'),
                    (3, 'recovered_waste', 'Recovered', 'From process scrap and old goods'),
                    (4, 'apparent_consumption', 'Used', 'Net imports, mining and old scrap'),
                    (5, 'exports', 'Exported', 'As raw material and in goods'),
                    (6, 'waste', 'Discarded', 'Of this year''s flows; old stock is not counted')
                ) as cards (place, measure, label, note) using (measure)
                order by country, year, element, place
            """,
        ),
        Lines(
            title="{Element} over the years",
            sql=f"""
                select
                    country, element, year as x, {words("measure", MEASURES)} as series,
                    tonnes as value, tonnes_low as low, tonnes_high as high
                from element_totals
                where measure in ('imports', 'exports', 'apparent_consumption', 'waste')
                qualify count(distinct year) over (partition by country, element) > 2
                order by country, element, {position("measure", MEASURES)}, year
            """,
        ),
    ),
)
