"""Time 200 Monte Carlo draws beside single solves, on one country-year of a finished build.

python benchmarks/intervals.py OUTPUT_DIR GBR 2018
"""

import argparse
import pickle
import resource
import tempfile
from pathlib import Path
from time import perf_counter

from elemflow.build.solving import country_tables, draw_intervals
from elemflow.flows.case import build_case
from elemflow.flows.conserving import Conserving

DRAWS = 200


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output_dir", type=Path)
    parser.add_argument("country")
    parser.add_argument("year", type=int)
    arguments = parser.parse_args()
    tables = country_tables(arguments.output_dir / "work" / "flow_inputs", arguments.country)
    case = build_case(tables, arguments.year)

    single_seconds, draw_seconds = [], []
    for _ in range(3):
        started = perf_counter()
        solver = Conserving(case)
        solver.solve()
        single_seconds.append(perf_counter() - started)
        with tempfile.TemporaryDirectory() as folder:
            solved = Path(folder, case.name)
            solved.write_bytes(pickle.dumps((case, solver)))
            started = perf_counter()
            draw_intervals([solved], DRAWS, Path(folder))
            draw_seconds.append(perf_counter() - started)

    single, draws = min(single_seconds), min(draw_seconds)
    worker_mb = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
    print(f"| One solve | {DRAWS} draws | In single solves | Peak memory of a worker |")
    print("|---|---|---|---|")
    print(f"| {single:.2f} s | {draws:.1f} s | {draws / single:.0f} | {worker_mb:.0f} MB |")


if __name__ == "__main__":
    main()
