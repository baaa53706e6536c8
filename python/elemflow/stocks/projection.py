"""A country's stocks and scrap under every scenario: tables in, one table out."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from elemflow.stocks.circularity import displace_primary, recycle
from elemflow.stocks.lifetimes import Floats, Lifetime
from elemflow.stocks.series import (
    Draws,
    Scenario,
    Series,
    Years,
    interpolate,
    level_path,
    run_series,
)
from elemflow.stocks.uncertainty import deviates, factor_between, intervals

Measures = dict[str, Floats]

# A survival matrix is held for each draw, so draws run in blocks.
_DRAWS_AT_ONCE = 64
_LIFETIME = ["distribution", "mean_years", "sd_years", "weibull_shape", "weibull_scale", "mean_cv"]
_WITH_INTERVALS = (
    "inflow_tonnes",
    "stock_tonnes",
    "outflow_tonnes",
    "old_scrap_tonnes",
    "primary_demand_tonnes",
    "recycled_content",
)
_TEXTS = ("country", "element", "end_use", "scenario", "basis")
_NUMBERS = (
    *(name + end for name in _WITH_INTERVALS for end in ("", "_low", "_high")),
    "retired_early_tonnes",
    "product_demand_tonnes",
    "backcast_tonnes",
    "collected_tonnes",
    "process_scrap_tonnes",
    "new_scrap_tonnes",
    "surplus_scrap_tonnes",
)
_TYPES = {
    **dict.fromkeys(_TEXTS, "string"),
    "year": "int32",
    "is_illustration": "bool",
    **dict.fromkeys(_NUMBERS, "float64"),
}


@dataclass(frozen=True)
class StockTables:
    """The inputs of `project`. The models of the same names describe their columns."""

    stock_series: pd.DataFrame
    given_tonnes: pd.DataFrame
    lifetime_mixes: pd.DataFrame
    scenario_points: pd.DataFrame
    process_scrap_ratios: pd.DataFrame

    def split(self, column: str) -> dict[str, "StockTables"]:
        """The tables of each country, element or end use."""
        return {
            value: replace(
                self,
                **{
                    name: table[table[column] == value]
                    for name, table in vars(self).items()
                    if column in table
                },
            )
            for value in sorted(self.stock_series[column].unique())
        }


def project(tables: StockTables, n_draws: int = 0) -> pd.DataFrame:
    """One row per element, end use, scenario and year of a country; totals have no end use."""
    first, last = tables.stock_series["first_year"].min(), tables.stock_series["last_year"].max()
    years = np.arange(first, last + 1)
    return combine(
        [_project_element(part, years, n_draws) for part in tables.split("element").values()]
    )


def combine(projections: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """Several projections as one table, whose columns are typed even if there is none."""
    table = pd.concat(projections, ignore_index=True) if projections else pd.DataFrame()
    return table.reindex(columns=list(_TYPES)).astype(_TYPES)


def _project_element(tables: StockTables, years: Years, n_draws: int) -> pd.DataFrame:
    labels = {name: tables.stock_series[name].iloc[0] for name in ("country", "element")}
    frames = []
    totals: dict[str, Measures] = defaultdict(dict)
    for end_use, part in tables.split("end_use").items():
        series, results = _project_end_use(part, years, n_draws)
        for scenario, measures in results.items():
            frames.append(
                _frame(measures, years, end_use=end_use, scenario=scenario, basis=series.basis())
            )
            total = totals[scenario]
            total |= {name: total.get(name, 0.0) + values for name, values in measures.items()}

    ratios = tables.process_scrap_ratios.sort_values("year")
    scrap_per_tonne, recycling_rate = np.full(len(years), np.nan), np.nan
    if len(ratios):
        known = ratios["scrap_per_tonne"].to_numpy(float)
        scrap_per_tonne = interpolate(ratios["year"].tolist(), known, years)
        recycling_rate = ratios["recycling_rate"].to_numpy(float)[0]
    for scenario, total in totals.items():
        total |= displace_primary(
            total["inflow_tonnes"], total["old_scrap_tonnes"], scrap_per_tonne, recycling_rate
        )
        frames.append(_frame(total, years, scenario=scenario))
    scenarios = tables.scenario_points[["scenario", "is_illustration"]].drop_duplicates()
    return pd.concat(frames).assign(**labels).merge(scenarios, on="scenario")


def _project_end_use(
    tables: StockTables, years: Years, n_draws: int
) -> tuple[Series, dict[str, Measures]]:
    (facts,) = tables.stock_series.to_dict("records")
    lifetimes, mean_cv, shares = _lifetime_mix(tables.lifetime_mixes, years)
    given = _nested(tables.given_tonnes, "kind", "year", "tonnes")
    series = Series(years, lifetimes, shares, **given)
    scenarios = _nested(tables.scenario_points, "scenario", "parameter", "year", "value")
    draws = _draw(facts, mean_cv, n_draws)
    blocks = [
        _run_block(series, scenarios, facts, draws[start : start + _DRAWS_AT_ONCE])
        for start in range(0, n_draws + 1, _DRAWS_AT_ONCE)
    ]
    return series, {
        scenario: {
            name: np.concatenate([block[scenario][name] for block in blocks]) for name in measures
        }
        for scenario, measures in blocks[0].items()
    }


def _run_block(
    series: Series, scenarios: Mapping[str, Scenario], facts: Mapping[Any, Any], draws: Draws
) -> dict[str, Measures]:
    results = {}
    for name, (stocks, backcast) in run_series(series, scenarios, draws).items():
        collection_rate, recovery_rate = (
            level_path(
                scenarios[name].get(rate, {}), facts[rate], series.given_years[-1], series.years
            )
            for rate in ("collection_rate", "recovery_rate")
        )
        outflow = stocks.outflow
        results[name] = {
            "inflow_tonnes": stocks.inflow,
            "stock_tonnes": stocks.stock,
            "outflow_tonnes": outflow,
            "retired_early_tonnes": stocks.retired_early,
            "product_demand_tonnes": stocks.product_demand,
            "backcast_tonnes": backcast,
            **recycle(outflow, collection_rate, recovery_rate),
        }
    return results


def _lifetime_mix(mixes: pd.DataFrame, years: Years) -> tuple[list[Lifetime], Floats, Floats]:
    """The distinct lifetimes, the uncertainty of their means, and shares by [cohort, lifetime]."""
    mixes = mixes.sort_values(_LIFETIME)
    is_new = ~mixes.duplicated(_LIFETIME)
    given_years, year = np.unique(mixes["year"], return_inverse=True)
    first_cohorts, period = np.unique(mixes["first_cohort"], return_inverse=True)
    given = np.zeros((len(first_cohorts), is_new.sum(), len(given_years)))
    given[period, is_new.cumsum() - 1, year] = mixes["share"]
    in_force = np.searchsorted(first_cohorts, years, side="right") - 1
    shares = interpolate(given_years.tolist(), given, years)[in_force, :, np.arange(len(years))]
    distinct = mixes[is_new]
    lifetimes = [_lifetime(row) for row in distinct.to_dict("records")]
    return lifetimes, distinct["mean_cv"].to_numpy(float), shares


def _lifetime(row: Mapping[Any, Any]) -> Lifetime:
    if pd.notna(row["weibull_scale"]):
        return Lifetime("weibull", row["weibull_scale"], row["weibull_shape"])
    distribution = "truncated_normal" if row["distribution"] == "normal" else row["distribution"]
    return Lifetime.from_moments(distribution, row["mean_years"], row["sd_years"])


def _draw(facts: Mapping[Any, Any], mean_cv: Floats, n_draws: int) -> Draws:
    inflow, growth, lifetime = (
        deviates(source, n_draws)
        for source in (f"inflow {facts['element']}", "history", f"lifetime {facts['end_use']}")
    )
    return Draws(
        inflow_factor=factor_between(facts["low_ratio"], facts["high_ratio"], inflow),
        history_growth=facts["history_growth"] + facts["history_growth_sd"] * growth,
        lifetime_factor=np.exp(np.outer(lifetime, np.sqrt(np.log1p(mean_cv**2)))),
    )


def _nested(table: pd.DataFrame, *columns: str) -> dict[str, Any]:
    """The last column's values, in dictionaries keyed by each of the other columns in turn."""
    tree: dict[str, Any] = {}
    for *keys, last_key, value in sorted(zip(*(table[name] for name in columns), strict=True)):
        branch = tree
        for key in keys:
            branch = branch.setdefault(key, {})
        branch[last_key] = value
    return tree


def _frame(measures: Measures, years: Years, **labels: Any) -> pd.DataFrame:
    estimates = {name: values[0] for name, values in measures.items()}
    bounds = intervals({name: measures[name] for name in _WITH_INTERVALS if name in measures})
    return pd.DataFrame({"year": years, **labels, **estimates, **bounds})
