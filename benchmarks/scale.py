"""Time and memory of whole builds on full-size made-up data.

The data is written into FOLDER on first use: 1 GB, and 1 GB more for the case `history`.
"""

import argparse
import os
import shutil
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import duckdb
from full_size import world, write_data_folder
from measuring import (
    RELEASED_HELP,
    Cost,
    Row,
    build,
    compare,
    measure,
    print_rows,
    print_slowest,
    step_seconds,
    times,
)

YEAR, COUNTRY = 2018, "--country=DEU"
FOUR_ELEMENTS = ["--element", "Cu", "Ta", "Al", "Co"]
# BACI starts in 1995.
HISTORY_YEARS, YEARS_MEASURED, REGIONS = 28, 3, 48
DRAWS, DRAWS_MEASURED = 200, 20
READ_WITH_PANDAS = """
import pathlib, sys, pandas
for path in sorted(pathlib.Path(sys.argv[1]).rglob("*.csv")):
    pandas.read_csv(path, **({"header": None, "skiprows": 4} if "MR_" in path.name else {}))
"""


@dataclass
class Cases:
    """Each public method is a case. Builds that several cases need are made once."""

    folder: Path
    checkout: Path | None

    def country(self) -> Iterator[Row]:
        data, flags = self.folder / "data_to_change", [COUNTRY, *FOUR_ELEMENTS]
        shutil.rmtree(data, ignore_errors=True)
        shutil.copytree(self._data, data, copy_function=os.link)
        reading = measure(sys.executable, "-W", "ignore", "-c", READ_WITH_PANDAS, data)
        yield "`pandas.read_csv` of the CSV files", reading, "one file at a time"
        released = None
        if self.checkout:
            released = build(data, self.folder / "released_country", *flags, checkout=self.checkout)
            yield "First release: one country", released, times(released, reading, "pandas")
        cost = build(data, output := self.folder / "country", *flags)
        yield "One country, four elements", cost, f"{times(cost, released)}; {size(output)}"

        (data / "composition").mkdir()
        contents = "element,hs_code,mass_fraction\nCu,854449,0.4\n"
        (data / "composition" / "cables.csv").write_text(contents, encoding="utf-8")
        cost = build(data, output, *flags, fresh=False)
        build(data, fresh := self.folder / "country_fresh", *flags)
        yield "The same after a change to one content", cost, compare(output, fresh)

    def cycles(self) -> Iterator[Row]:
        released = None
        if self.checkout:
            released = build(self._data, self.folder / "released_regions", checkout=self.checkout)
            yield "First release: 48 regions, four elements", released, ""
        cost, output = self._one_year, self.folder / "cycles"
        steps = step_seconds(output)
        tracing = sum(seconds for name, seconds in steps.items() if is_for_origins(name))
        share = f"origins add {tracing / (sum(steps.values()) - tracing):.0%} to the other steps"
        remarks = f"{times(cost, released)}; {share}; {size(output)}"
        yield "Cycles, stocks and origins of all countries and elements", cost, remarks

    def regions(self) -> Iterator[Row]:
        cost = build(self._data, output := self.folder / "regions", *FOUR_ELEMENTS)
        yield "Cycles and the detail of 48 regions, four elements", cost, size(output)

    def history(self) -> Iterator[Row]:
        """Each further year, draw and region is taken to cost what the measured ones did."""
        one, output = self._one_year, self.folder / "years"
        several = build(self._trade(YEARS_MEASURED), output)
        per_year = (several.seconds - one.seconds) / (YEARS_MEASURED - 1)
        hours = (one.seconds + (HISTORY_YEARS - 1) * per_year) / 3600
        remarks = f"{size(output)}; {HISTORY_YEARS} years would take {hours:.1f} h"
        yield f"All cycles, {YEARS_MEASURED} years", several, remarks

        drawn = build(self._trade(1), self.folder / "draws", f"--draws={DRAWS_MEASURED}")
        hours = HISTORY_YEARS * (drawn.seconds - one.seconds) * DRAWS / DRAWS_MEASURED / 3600
        remarks = f"{DRAWS} draws would add at most {hours:.1f} h to {HISTORY_YEARS} years"
        yield f"All cycles, one year, {DRAWS_MEASURED} draws", drawn, remarks

        output, count = self.folder / "detail", HISTORY_YEARS * REGIONS
        first = build(self._data, output, COUNTRY)
        yield "One country's detail, all elements", first, size(output)
        drawn = build(self._data, output.with_name("detail_draws"), COUNTRY, "--draws=20")
        hours = count * (drawn.seconds - first.seconds) * DRAWS / 20 / 3600
        remarks = f"{DRAWS} draws would add {hours:.0f} h to {count} region-years"
        yield "The same with 20 draws", drawn, remarks
        more = ("FRA", "ITA", "POL", "USA")
        five = build(self._data, output.with_name("details"), COUNTRY, "--country", *more)
        hours = count * (five.seconds - first.seconds) / len(more) / 3600
        remarks = (
            f"{size(output.with_name('details'))}; {count} region-years would take {hours:.1f} h"
        )
        yield "Five countries' detail, all elements", five, remarks

    @cached_property
    def _data(self) -> Path:
        write_data_folder(self.folder / "data", [YEAR])
        return self.folder / "data"

    @cached_property
    def _one_year(self) -> Cost:
        return build(self._trade(1), self.folder / "cycles")

    def _trade(self, years: int) -> Path:
        folder = self.folder / f"trade_of_{years}"
        write_data_folder(folder, range(YEAR + 1 - years, YEAR + 1), trade_alone=True)
        return folder


def is_for_origins(step: str) -> bool:
    return step == "market_imports" or (
        "origin" in step and not step.startswith(("footprint", "origin_compositions"))
    )


def size(output: Path) -> str:
    with duckdb.connect(output / "elemflow.duckdb", read_only=True) as result:
        ((cycles, flows, origins),) = result.execute("""
            select
                (select count(distinct (country, year, element)) from element_cycle),
                (select count(*) from element_flows),
                (select count(*) from element_origins)
        """).fetchall()
    result_gb = (output / "elemflow.duckdb").stat().st_size / 1e9
    disk_gb = sum(path.stat().st_size for path in output.rglob("*")) / 1e9
    return (
        f"{cycles:,} cycles, {flows:,} flows of the detail, {origins:,} origins; "
        f"result {result_gb:.2f} GB, output folder {disk_gb:.1f} GB"
    )


def main() -> None:
    names = [name for name in vars(Cases) if not name.startswith("_")]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="for the data and the builds")
    parser.add_argument("--case", nargs="+", choices=names, default=names, help="default: all")
    parser.add_argument("--released", type=Path, help=RELEASED_HELP)
    parser.add_argument("--steps", type=int, default=0, help="list that many of the slowest steps")
    parser.add_argument(
        "--trade-rows", type=int, default=world.TRADE_ROWS, help="in a year, for a new FOLDER"
    )
    arguments = parser.parse_args()
    world.TRADE_ROWS = arguments.trade_rows
    cases = Cases(arguments.folder.resolve(), arguments.released)
    print_rows(row for name in arguments.case for row in getattr(cases, name)())
    for result in sorted(cases.folder.glob("*/elemflow.duckdb")):
        print_slowest(result.parent, arguments.steps)


if __name__ == "__main__":
    main()
