"""Temporary views that several sections read, and that hide how old a result is."""

import duckdb

from elemflow.paths import find_project
from elemflow.quoting import literal

_HEADLINES = """
    select country, year, element, measure, tonnes, tonnes_low, tonnes_high
    from element_totals
"""
# Stocks of the years that have statistics. Older results have no totals of what passes through use.
_STOCKS = """
    select country, year, element, unnest([
        ('stock', stock_tonnes, stock_tonnes_low, stock_tonnes_high),
        ('into_use', inflow_tonnes, inflow_tonnes_low, inflow_tonnes_high),
        ('out_of_use', outflow_tonnes, outflow_tonnes_low, outflow_tonnes_high),
        ('old_scrap', old_scrap_tonnes, old_scrap_tonnes_low, old_scrap_tonnes_high)
    ]::struct(measure varchar, tonnes double, tonnes_low double, tonnes_high double)[],
        recursive := true)
    from circularity semi join element_totals using (country, year, element)
    where scenario = 'baseline'
"""


def add_views(connection: duckdb.DuckDBPyConnection) -> None:
    """`headlines` is `element_totals` with the measure `stock`, `hs_names` names HS codes, and
    `people` is the population, where the result knows it."""
    shipped_names = find_project() / "seeds" / "trade" / "hs2017_descriptions.csv"
    queries = {
        "table headlines": (
            f"""{_HEADLINES} union all
            from ({_STOCKS}) anti join element_totals using (country, year, element, measure)""",
            _HEADLINES,
        ),
        "table hs_names": (
            "select hs_code, hs_name from hs_codes",
            f"""
            select hs_code, min(product_name) as hs_name from products
            where hs_code is not null group by all
            union all
            from read_csv({literal(shipped_names)}, all_varchar = true)
            anti join products using (hs_code)
            where (select value from build_info where key = 'working_revision') = '2017'
            """,
        ),
        "view people": (
            "select country, year, people::double as people from population",
            "select '' as country, 0 as year, 0::double as people limit 0",
        ),
    }
    for name, (query, older_query) in queries.items():
        try:
            connection.execute(f"create or replace temporary {name} as {query}")
        except duckdb.CatalogException:
            connection.execute(f"create or replace temporary {name} as {older_query}")
