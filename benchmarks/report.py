"""Size and speed of the report on a result with many regions and years, made by copying the one
country and year of a real result, each copy with other figures. Prints a Markdown table."""

import argparse
import shutil
import tempfile
import time
from pathlib import Path

import duckdb
from playwright.sync_api import sync_playwright

from elemflow.outputs.report import write_report
from elemflow.quoting import literal


def multiply(source: Path, target: Path, regions: int, years: int) -> None:
    with duckdb.connect(target) as connection:
        connection.execute(f"attach {literal(source)} as source (read_only)")
        tables = connection.execute("""
            select table_name, list(column_name), list(column_name) filter (data_type = 'DOUBLE')
            from duckdb_columns semi join duckdb_tables using (table_oid)
            where database_name = 'source' group by all
        """).fetchall()
        for table, columns, figures in tables:
            changed = [f"{name} * (1 - random() / 20) as {name}" for name in figures or ()]
            copies = f"source.{table}"
            if "country" in columns and table != "mass_flows":
                changed.append("country || region_number as country")
                copies += f", range({regions}) as regions (region_number)"
                if "year" in columns and "scenario" not in columns:
                    changed.append("(year - years_back)::integer as year")
                    copies += f", range({years}) as years (years_back)"
            replaced = f"replace ({', '.join(changed)})" if changed else ""
            connection.execute(f"create table {table} as select {table}.* {replaced} from {copies}")


def browser_seconds(report: Path) -> tuple[float, float]:
    """To open the page, and to show another element."""
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        started = time.perf_counter()
        page.goto(report.as_uri())
        page.wait_for_selector("body[aria-busy=false]")
        opened = time.perf_counter()
        page.select_option("select[name=element]", index=0)
        page.wait_for_selector("body[aria-busy=false]")
        return opened - started, time.perf_counter() - opened


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("result", type=Path, help="an elemflow.duckdb of one country and year")
    source = parser.parse_args().result
    print("| Regions | Years | File | Writing | Opening | Another choice |")
    print("| --- " * 6 + "|")
    for regions, years in ((1, 1), (48, 5)):
        with tempfile.TemporaryDirectory() as scratch:
            result, report = Path(scratch, "elemflow.duckdb"), Path(scratch, "report.html")
            multiply(source, result, regions, years)
            started = time.perf_counter()
            write_report(result, report)
            seconds = (time.perf_counter() - started, *browser_seconds(report))
            times = " | ".join(f"{each:.1f} s" for each in seconds)
            print(f"| {regions} | {years} | {report.stat().st_size / 1e6:.1f} MB | {times} |")


if __name__ == "__main__":
    main()
