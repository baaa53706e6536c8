"""Time and memory of reading alone, on the full-size made-up data of scale.py."""

import argparse
import shutil
import sys
from pathlib import Path

from full_size import write_data_folder
from measuring import measure
from scale import READ_WITH_PANDAS, YEAR

LAND = """
import pathlib, sys, duckdb
from elemflow.inputs.landing import land
land(duckdb.connect(), *map(pathlib.Path, sys.argv[1:]))
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="for the data and the cache")
    folder = parser.parse_args().folder.resolve()
    data, cache = folder / "data", folder / "landed"
    write_data_folder(data, [YEAR])
    shutil.rmtree(cache, ignore_errors=True)
    cases = {
        "`pandas.read_csv` of the CSV files": ("-W", "ignore", "-c", READ_WITH_PANDAS, data),
        "Hash, read, validate and keep as Parquet": ("-c", LAND, data, cache),
        "The same again, no file changed": ("-c", LAND, data, cache),
        "`elemflow check`": ("-m", "elemflow", "check", "--data-dir", data),
    }
    print("| Case | Seconds | CPU seconds | Peak GB |\n|---|---:|---:|---:|")
    for label, arguments in cases.items():
        cost = measure(sys.executable, *arguments)
        print(f"| {label} | {cost.seconds:.1f} | {cost.cpu_seconds:.1f} | {cost.peak_gb:.1f} |")


if __name__ == "__main__":
    main()
