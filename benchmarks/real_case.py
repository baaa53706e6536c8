"""Compare the balanced tables of a finished build of one country and year with its statistics.

python benchmarks/real_case.py OUTPUT_DIR Fe Al Cu Ta
"""

import argparse
from pathlib import Path

import duckdb

MEASURES = ("imports", "exports", "apparent_consumption", "stock_addition")
STATISTICS = {
    "Imports": "flow_type = 'import'",
    "Exports": "flow_type = 'export'",
    "Production with a reported quantity": "flow_type = 'production'"
    " and basis in ('reported', 'converted')",
    "Production known by its value": "flow_type = 'production' and basis = 'from_value'",
}


def figures(connection: duckdb.DuckDBPyConnection, element: str) -> dict[str, str]:
    def value(sql: str) -> float:
        return connection.execute(sql, [element]).fetchall()[0][0] or 0

    shares = {
        f"{name}, deviation": value(
            f"""select sum(abs(result_tonnes - coalesce(statistic_tonnes, 0)))
            / sum(statistic_tonnes) from statistics_comparison where element = ? and {rows}"""
        )
        for name, rows in STATISTICS.items()
    }
    for name, account in (("Unexplained", "unexplained"), ("From inventories", "stock_addition")):
        shares[f"{name}, share of inflow"] = value(
            f"""select sum(tonnes) filter (account = '{account}') / sum(tonnes)
            from element_flows where element = ? and flow_type in ('import', 'extraction')"""
        )
    totals = {
        name: value(f"select tonnes from element_totals where element = ? and measure = '{name}'")
        for name in MEASURES
    }
    return {name: f"{share:.2%}" for name, share in shares.items()} | {
        f"`{name}`, t": f"{tonnes:,.0f}" for name, tonnes in totals.items()
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output_dir", type=Path)
    parser.add_argument("elements", nargs="+")
    given = parser.parse_args()
    with duckdb.connect(given.output_dir / "elemflow.duckdb", read_only=True) as connection:
        columns = {element: figures(connection, element) for element in given.elements}
    print("| | " + " | ".join(columns) + " |\n" + "|---" * (len(columns) + 1) + "|")
    for row in columns[given.elements[0]]:
        print(f"| {row} | " + " | ".join(column[row] for column in columns.values()) + " |")


if __name__ == "__main__":
    main()
