"""Build one country and year by both methods, and compare each with its statistics.

python benchmarks/real_case.py DATA_DIR GBR 2018
"""

import argparse
import sys
import tempfile
from pathlib import Path

import duckdb
from measuring import measure

ELEMENTS = ("Cu", "Ta")
METHODS = ("proportional", "conserving")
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
    for name in ("data_dir", "country", "year"):
        parser.add_argument(name)
    given = parser.parse_args()
    columns, costs = {}, []
    for method in METHODS:
        with tempfile.TemporaryDirectory() as output:
            cost = measure(
                *(sys.executable, "-m", "elemflow", "build", "--data-dir", given.data_dir),
                *("--output-dir", output, "--country", given.country, "--year", given.year),
                *("--method", method),
            )
            with duckdb.connect(Path(output, "elemflow.duckdb"), read_only=True) as connection:
                columns |= {f"{e}, `{method}`": figures(connection, e) for e in ELEMENTS}
                counted = connection.execute("select count(distinct product_code) from mass_flows")
                products = counted.fetchall()[0][0]
        costs.append(
            f"`{method}`: {products:,} products, {cost.seconds:.0f} s, {cost.peak_gb:.1f} GB"
        )
    names = sorted(columns)
    print("| | " + " | ".join(names) + " |\n" + "|---" * (len(names) + 1) + "|")
    for row in columns[names[0]]:
        print(f"| {row} | " + " | ".join(columns[name][row] for name in names) + " |")
    print("", *costs, sep="\n")


if __name__ == "__main__":
    main()
