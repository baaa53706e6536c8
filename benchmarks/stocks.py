"""Time and memory of the cohort models beside flodym's: python benchmarks/stocks.py --help."""

import argparse
import time
import tracemalloc
from collections.abc import Callable

import flodym
import numpy as np
from numpy.typing import NDArray

from elemflow.stocks import (
    Lifetime,
    cohort_survival_matrix,
    inflow_driven,
    stock_driven,
    survival_matrix,
)

Floats = NDArray[np.float64]
Results = tuple[Floats, Floats, Floats]

N_ELEMENTS, N_END_USES, N_YEARS = 4, 50, 150
VARIATION = 0.3
CASES = [
    ("inflow", "end use"),
    ("inflow", "end use and cohort"),
    ("inflow", "series"),
    ("stock", "end use"),
]


def run_elemflow(model: str, given: Floats, mean_years: Floats) -> Results:
    """Inflow, stock and outflow. `mean_years` is by [country, element, end use, cohort]."""
    lifetime = Lifetime.from_moments("normal", mean_years, VARIATION * mean_years)
    by_age = lifetime.survival_by_age(N_YEARS, timing="end")
    if mean_years.shape[-1] == 1:
        survival = survival_matrix(by_age[..., 0, :])
    else:
        survival = cohort_survival_matrix(by_age)
    stocks = (inflow_driven if model == "inflow" else stock_driven)(given, survival)
    return stocks.inflow, stocks.stock, stocks.outflow


def run_flodym(model: str, given: Floats, mean_years: Floats) -> Results:
    """The same from flodym, which wants time on the first axis."""
    given, mean_years = np.moveaxis(given, -1, 0), np.moveaxis(mean_years, -1, 0)
    names = ["time", "country", "element", "use"]
    dims = flodym.DimensionSet(
        dim_list=[
            flodym.Dimension(name=name, letter=name[0], items=list(range(size)))
            for name, size in zip(names, given.shape, strict=True)
        ]
    )
    lifetime = flodym.NormalLifetime(
        dims=dims, mean=mean_years, std=VARIATION * mean_years, inflow_at="end"
    )
    kind = flodym.InflowDrivenDSM if model == "inflow" else flodym.StockDrivenDSM
    stocks = kind(dims=dims, lifetime_model=lifetime)
    getattr(stocks, model).values[...] = given
    stocks.compute()
    inflow, stock, outflow = (
        np.moveaxis(array.values, 0, -1) for array in (stocks.inflow, stocks.stock, stocks.outflow)
    )
    return inflow, stock, outflow


def measure(run: Callable[..., Results], *arguments: object) -> tuple[Results, float, float]:
    """The result, the seconds of a run, and the peak megabytes of the run that warms it up."""
    tracemalloc.start()
    run(*arguments)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    start = time.perf_counter()
    results = run(*arguments)
    return results, time.perf_counter() - start, peak / 1e6


def compare(model: str, lifetimes: str, n_countries: int) -> str:
    """One row of the table."""
    rng = np.random.default_rng(0)
    series = (n_countries, N_ELEMENTS, N_END_USES)
    shape = {
        "end use": (1, 1, N_END_USES, 1),
        "end use and cohort": (1, 1, N_END_USES, N_YEARS),
        "series": (*series, 1),
    }
    mean_years = rng.uniform(5, 50, shape[lifetimes])
    given = rng.uniform(1, 100, (*series, N_YEARS))
    if model == "stock":
        given = run_elemflow("inflow", given, mean_years)[1]

    ours, seconds, megabytes = measure(run_elemflow, model, given, mean_years)
    peers, peer_seconds, peer_megabytes = measure(run_flodym, model, given, mean_years)
    gap = max(np.abs(a - b).max() / b.max() for a, b in zip(ours, peers, strict=True))
    return (
        f"| {model} | {lifetimes} | {seconds:.2f} s, {megabytes:,.0f} MB "
        f"| {peer_seconds:.1f} s, {peer_megabytes:,.0f} MB | {peer_seconds / seconds:.0f} "
        f"| {peer_megabytes / megabytes:.0f} | {gap:.0e} |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--countries", type=int, default=48, help="flodym needs 9 GB for 48")
    n_countries = parser.parse_args().countries
    print(
        "| Driven by | Lifetimes differ by | elemflow | flodym | Times faster "
        "| Times less memory | Largest relative difference |"
    )
    print("|---" * 7 + "|")
    for model, lifetimes in CASES:
        print(compare(model, lifetimes, n_countries), flush=True)


if __name__ == "__main__":
    main()
