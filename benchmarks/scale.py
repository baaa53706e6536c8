"""Time and memory of whole builds on full-size made-up data.

The data is written into FOLDER on first use: 1 GB, and 4 GB more for the case `years`.
"""

import argparse
import contextlib
import os
import re
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import duckdb
import pandas as pd
import psutil
from full_size import write_data_folder

YEAR, COUNTRY = 2018, "DEU"
ELEMENTS = ["Cu", "Ta", "Al", "Co"]
READ_WITH_PANDAS = """
import pathlib, sys, pandas
for path in sorted(pathlib.Path(sys.argv[1]).rglob("*.csv")):
    pandas.read_csv(path, **({"header": None, "skiprows": 4} if "MR_" in path.name else {}))
"""


@dataclass(frozen=True)
class Cost:
    seconds: float
    cpu_seconds: float
    peak_gb: float


Row = tuple[str, Cost, str]


def measure(*command: str | Path) -> Cost:
    """The peak is of the memory of the command and all its children together."""
    before, started, peak = os.times(), time.monotonic(), 0
    with psutil.Popen(command, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with contextlib.suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            time.sleep(0.1)
    if process.returncode:
        sys.exit(f"Failed: {' '.join(map(str, command))}")
    cpu_seconds = sum(os.times()[2:4]) - sum(before[2:4])
    return Cost(time.monotonic() - started, cpu_seconds, peak / 1e9)


def build(data: Path, output: Path, *countries: str, fresh: bool = True) -> Cost:
    if fresh:
        shutil.rmtree(output, ignore_errors=True)
    flags = [f"--data-dir={data}", f"--output-dir={output}"]
    flags += [f"--element={element}" for element in ELEMENTS]
    flags += [f"--country={country}" for country in countries]
    return measure(sys.executable, "-m", "elemflow", "build", *flags)


def linked_copy(data: Path, name: str) -> Path:
    copy = data.with_name(name)
    if not copy.exists():
        shutil.copytree(data, copy, copy_function=os.link)
    return copy


def summary(output: Path) -> str:
    with duckdb.connect(output / "elemflow.duckdb", read_only=True) as result:
        ((cases, flows),) = result.execute(
            "select count(distinct (country, year)), count(*) from element_flows"
        ).fetchall()
    result_gb = (output / "elemflow.duckdb").stat().st_size / 1e9
    disk_gb = sum(path.stat().st_size for path in output.rglob("*")) / 1e9
    return (
        f"{cases} country-years, {flows / 1e6:.1f} million element flows, "
        f"result {result_gb:.2f} GB, output folder {disk_gb:.1f} GB"
    )


def read_table(output: Path, name: str) -> pd.DataFrame:
    with duckdb.connect(output / "elemflow.duckdb", read_only=True) as result:
        table = result.table(name).df().drop(columns="seconds", errors="ignore")
    labels = table.select_dtypes(exclude="float").columns
    return table.sort_values([*labels, *table.columns.difference(labels)], ignore_index=True)


def compare(first: Path, second: Path) -> str:
    """Parallel sums differ in their last digits, so amounts are compared by their largest gap."""
    with duckdb.connect(first / "elemflow.duckdb", read_only=True) as result:
        names = [name for (name,) in result.sql("select table_name from duckdb_tables").fetchall()]
    differing, largest_gap = [], 0.0
    for name in names:
        one, other = read_table(first, name), read_table(second, name)
        amounts = one.select_dtypes("float").columns
        has_same_rows = one.drop(columns=amounts).equals(other.drop(columns=amounts))
        if not has_same_rows or not one.isna().equals(other.isna()):
            differing.append(name)
        elif name != "balancing_runs":
            gaps = (one[amounts] - other[amounts]).abs().sum() / one[amounts].abs().sum()
            largest_gap = max([largest_gap, *gaps.dropna()])
    rows = f"other rows in {', '.join(differing)}" if differing else "the same rows"
    return f"{rows} as a fresh build, amounts within {largest_gap:.0e} of any column's sum"


def landed_files(output: Path) -> dict[Path, int]:
    paths = (output / "work" / "landed").rglob("*.parquet")
    return {path: path.stat().st_mtime_ns for path in paths if path.stat().st_size > 1e6}


def one_country(data: Path, output: Path) -> Iterator[Row]:
    reading = measure(sys.executable, "-W", "ignore", "-c", READ_WITH_PANDAS, data)
    yield "`pandas.read_csv` of the CSV files", reading, "one file at a time"
    cost = build(data, output, COUNTRY)
    yield "One country", cost, f"{cost.seconds / reading.seconds:.1f} × pandas; {summary(output)}"


def all_regions(data: Path, output: Path) -> Iterator[Row]:
    yield "All regions", build(data, output), summary(output)


def rebuild(data: Path, output: Path) -> Iterator[Row]:
    data = linked_copy(data, "data_with_composition")
    contents = data / "composition" / "cables.csv"
    contents.parent.mkdir(exist_ok=True)
    contents.write_text("element,hs_code,mass_fraction\nCu,854449,0.4\n", encoding="utf-8")
    build(data, output, COUNTRY)
    landed = landed_files(output)
    contents.write_text("element,hs_code,mass_fraction\nCu,854449,0.5\n", encoding="utf-8")
    cost = build(data, output, COUNTRY, fresh=False)
    kept = len(landed.items() & landed_files(output).items())
    fresh_output = output.with_name(f"{output.name}_fresh")
    build(data, fresh_output, COUNTRY)
    yield (
        "One country, rebuilt after a changed composition",
        cost,
        f"{kept} of {len(landed)} large landed files reused; {compare(output, fresh_output)}",
    )


def ten_years(data: Path, output: Path) -> Iterator[Row]:
    data = linked_copy(data, "data_ten_years")
    write_data_folder(data, range(YEAR - 9, YEAR + 1))
    yield "One country, ten years", build(data, output, COUNTRY), summary(output)


CASES = {"country": one_country, "world": all_regions, "rebuild": rebuild, "years": ten_years}


def slowest_steps(output: Path, count: int) -> list[tuple[float, str]]:
    log = (output / "work" / "logs" / "dbt.log").read_text(encoding="utf-8")
    steps = re.findall(r"(\S+) \.* \[[^\]]* in ([\d.]+)s\]", log)
    return sorted(((float(seconds), name) for name, seconds in steps), reverse=True)[:count]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="for the data and the builds")
    parser.add_argument(
        "--case", action="append", choices=[*CASES, "none"], help="may be repeated; default: all"
    )
    parser.add_argument("--steps", type=int, default=0, help="list that many of the slowest steps")
    arguments = parser.parse_args()
    folder = arguments.folder.resolve()
    write_data_folder(folder / "data", [YEAR])
    names = [name for name in CASES if name in (arguments.case or CASES)]
    print("| Case | Seconds | CPU seconds | Peak GB | Remarks |\n|---|---:|---:|---:|---|")
    for name in names:
        for label, cost, remarks in CASES[name](folder / "data", folder / name):
            figures = f"{cost.seconds:.0f} | {cost.cpu_seconds:.0f} | {cost.peak_gb:.1f}"
            print(f"| {label} | {figures} | {remarks} |", flush=True)
    for name in names:
        for seconds, step in slowest_steps(folder / name, arguments.steps):
            print(f"{name}: {seconds:6.1f} s  {step}")


if __name__ == "__main__":
    main()
