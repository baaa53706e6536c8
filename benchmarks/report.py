"""Size and speed of the report on a result with many countries and years, made by copying the one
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

# Countries, years, and countries with the detail by product and industry in the last year.
CASES = ((1, 1, 1), (230, 1, 0), (230, 5, 3))
DETAIL = (
    "element_flows",
    "product_intervals",
    "statistics_comparison",
    "uncertainty_drivers",
    "element_end_uses",
)
NOT_COPIED = ("countries", "compositions", "scenario_assumptions")
NOT_READ = ("mass_flows", "put_on_market", "statistic_sources", "use_sources", "observations")
PARTNERS = 12
READY = "body[aria-busy=false]"


def copies_of(table: str, columns: list[str], years: int, detailed: int) -> tuple[list[str], str]:
    """The columns that change from copy to copy, and the table times its copies."""
    if table == "element_trade":
        changed = [
            f"if({side} = home, copy, {side}) as {side}" for side in ("importer", "exporter")
        ]
    elif "country" in columns and table not in NOT_COPIED:
        changed = ["if(country = home, copy, country) as country"]
    else:
        return [], f"source.{table}"
    rows = f"source.{table}, copies"
    if table in DETAIL:
        return changed, f"{rows} where copy_number <= {detailed}"
    if table == "trade_partners":
        changed.append("other as partner")
        rows += f", (select copy as other from copies limit {PARTNERS})"
    if "year" in columns and "scenario" not in columns:
        changed.append("(year - years_back)::integer as year")
        rows += f", range({years}) as years (years_back)"
    if "country" in columns:
        rows += " where country is not null or copy_number = 1"
    return changed, rows


def multiply(source: Path, target: Path, countries: int, years: int, detailed: int) -> None:
    with duckdb.connect(target) as connection:
        connection.execute(f"""
            attach {literal(source)} as source (read_only);
            create temporary table copies as
            select home, country as copy, row_number() over () as copy_number
            from source.countries, (select mode(country) as home from source.element_totals)
            where length(country) = 3 limit {countries}
        """)
        tables = connection.execute("""
            select table_name, list(column_name), list(column_name) filter (data_type = 'DOUBLE')
            from duckdb_columns semi join duckdb_tables using (table_oid)
            where database_name = 'source' group by all
        """).fetchall()
        for table, columns, figures in tables:
            if table not in NOT_READ:
                changed, rows = copies_of(table, columns, years, detailed)
                changed += [f"{name} * (1 - random() / 2) as {name}" for name in figures or ()]
                replaced = f"replace ({', '.join(changed)})" if changed else ""
                connection.execute(
                    f"create table {table} as select {table}.* {replaced} from {rows}"
                )


def browser_seconds(report: Path) -> tuple[float, float, float]:
    """The page's processor time to show its first figure, all of them, and another element."""
    with sync_playwright() as playwright:
        flags = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags)
        page = browser.new_page()
        page.set_default_timeout(300_000)
        session = page.context.new_cdp_session(page)
        session.send("Performance.enable")

        def seconds_until(selector: str) -> float:
            page.wait_for_selector(selector)
            metrics = session.send("Performance.getMetrics")["metrics"]
            return next(each["value"] for each in metrics if each["name"] == "ProcessTime")

        page.goto(report.as_uri(), wait_until="commit")
        first, opened = seconds_until(".plot svg"), seconds_until(READY)
        page.select_option("select[name=element]", index=0)
        return first, opened, seconds_until(READY) - opened


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("result", type=Path, help="an elemflow.duckdb of one country and year")
    source = parser.parse_args().result
    print("| Countries × years | With detail | File | Writing | First figure | All | Next choice |")
    print("|---" * 7 + "|")
    for countries, years, detailed in CASES:
        with tempfile.TemporaryDirectory() as scratch:
            result, report = Path(scratch, "elemflow.duckdb"), Path(scratch, "report.html")
            multiply(source, result, countries, years, detailed)
            started = time.process_time()
            write_report(result, report)
            seconds = (time.process_time() - started, *browser_seconds(report))
            times = " | ".join(f"{each:.1f} s" for each in seconds)
            size = report.stat().st_size / 1e6
            print(f"| {countries} × {years} | {detailed} | {size:.1f} MB | {times} |", flush=True)


if __name__ == "__main__":
    main()
