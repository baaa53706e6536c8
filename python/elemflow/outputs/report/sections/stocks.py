"""Stocks over time, and the scenarios side by side."""

from elemflow.outputs.report.blocks import Column, Lines, Section, Table, Text
from elemflow.outputs.report.labels import END_USES, position, words

_SCENARIO = f"{words('scenario')} || if(is_illustration, ' (illustration)', '')"
_BASELINE_FIRST = "scenario != 'baseline', scenario"


def _scenarios(title: str, measure: str, caption: str, unit: str = "tonnes") -> Lines:
    return Lines(
        title=title,
        sql=f"""
            select
                country, element, year as x, {_SCENARIO} as series,
                {measure} as value,
                -- Overlapping bands cannot be told apart; the table has the others.
                if(scenario = 'baseline', {measure}_low, null) as low,
                if(scenario = 'baseline', {measure}_high, null) as high
            from circularity
            where year >= 2000 and {measure} is not null
            order by country, element, {_BASELINE_FIRST}, year
        """,
        unit=unit,
        caption=caption,
        half_width=True,
    )


SECTION = Section(
    title="Stocks and scenarios",
    order=50,
    intro="What enters use stays for its lifetime and then comes back as scrap. Scenarios marked "
    "as illustrations are made up to show the method; they are not forecasts.",
    blocks=(
        Text(
            sql="""
                select country, element, year, stock_tonnes, outflow_tonnes, backcast_share
                from circularity
                semi join (from element_stocks where basis = 'flows') using (country, element, year)
                where scenario = 'baseline' and stock_tonnes > 0
            """,
            template="At the end of {year}, {stock_tonnes:tonnes} of {element} were in use, and "
            "{outflow_tonnes:tonnes} had left use during the year. Of that stock, "
            "{backcast_share:share} rests on an assumed growth rate before the "
            "first year of data.",
        ),
        Lines(
            title="{Element} in use, by end use",
            sql=f"""
                select
                    country, element, year as x, {words("end_use", END_USES)} as series,
                    stock_tonnes as value
                from element_stocks
                where scenario = 'baseline' and year >= 1950 and year % 2 = 0
                order by country, element, {position("end_use", END_USES)}, end_use, year
            """,
            stacked=True,
            caption="The baseline scenario, at the end of every second year.",
        ),
        _scenarios("Stock in use", "stock_tonnes", "A band is the baseline's 90% interval."),
        _scenarios("Demand", "inflow_tonnes", "What enters use each year."),
        _scenarios("Leaving use", "outflow_tonnes", "Whether it is collected or not."),
        _scenarios("Old scrap recovered", "old_scrap_tonnes", "At home or abroad."),
        _scenarios("Primary demand", "primary_demand_tonnes", "What scrap cannot cover."),
        _scenarios("Recycled content", "recycled_content", "What scrap can cover.", "share"),
        Lines(
            title="Greenhouse gases behind durable goods and construction",
            sql=f"""
                select country, year as x, {_SCENARIO} as series, amount as value, unit
                from scenario_footprints
                where starts_with(stressor, 'Greenhouse gases')
                order by country, {_BASELINE_FIRST}, year
            """,
            caption="Worldwide, for this country's final demand, with the base year's energy mix.",
        ),
        Table(
            title="The scenarios in their last year",
            sql=f"""
                select
                    country, element, {_SCENARIO} as name, year::varchar as last_year,
                    columns('^(stock|inflow|old_scrap|primary_demand)_tonnes'),
                    recycling_rate, backcast_share
                from circularity
                qualify year = max(year) over (partition by country)
                order by country, element, {_BASELINE_FIRST}
            """,
            columns=(
                Column("name", "Scenario"),
                Column("last_year", "Year", "code"),
                Column("stock_tonnes", "Stock", "tonnes"),
                Column("inflow_tonnes", "Demand", "tonnes"),
                Column("old_scrap_tonnes", "Old scrap", "tonnes"),
                Column("primary_demand_tonnes", "Primary demand", "tonnes"),
                Column("recycling_rate", "Recycling rate", "share"),
                Column("backcast_share", "Stock from the backcast", "share"),
            ),
            caption="A figure is missing where the element has no collection or recovery rate.",
        ),
    ),
)
