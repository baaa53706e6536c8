"""One end use of one element, from its history through each scenario.

A run is one country in one draw. Whatever differs between runs has them as its first axis.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from elemflow.stocks.cohorts import GrownStocks, Stocks, grow, inflow_driven, stock_driven
from elemflow.stocks.lifetimes import Floats, Lifetime, cohort_survival_matrix, survival_matrix

Years = NDArray[np.int64]
Points = Mapping[int, float]
Scenario = Mapping[str, Points]
TonnesByYear = Mapping[int, float | Floats]


@dataclass(frozen=True)
class Series:
    """What is known of an end use.

    `shares[..., cohort, i]` of a cohort has `lifetimes[i]`; one row serves all cohorts.
    `backcast_shape[..., year]` multiplies the steady growth before the first year given.
    """

    years: Years
    lifetimes: Sequence[Lifetime]
    shares: Floats
    flow_inflows: TonnesByYear = field(default_factory=dict)
    user_inflows: TonnesByYear = field(default_factory=dict)
    user_stocks: TonnesByYear = field(default_factory=dict)
    backcast_shape: float | Floats = 1.0

    @property
    def given_years(self) -> list[int]:
        return sorted({*self.flow_inflows, *self.user_inflows, *self.user_stocks})

    def basis(self) -> NDArray[np.str_]:
        """Where each year's figures come from."""
        given = self.given_years
        conditions = {
            "backcast": self.years < given[0],
            "scenario": self.years > given[-1],
            "flows": np.isin(self.years, list(self.flow_inflows)),
            "history": np.isin(self.years, given),
        }
        return np.select(list(conditions.values()), list(conditions), "interpolated")


@dataclass(frozen=True)
class Draws:
    """The uncertain inputs of a series, by [run] and, for lifetimes, by [run, lifetime]."""

    inflow_factor: Floats
    history_growth: Floats
    lifetime_factor: Floats

    def __getitem__(self, draws: slice) -> "Draws":
        return Draws(
            self.inflow_factor[draws], self.history_growth[draws], self.lifetime_factor[draws]
        )


def run_series(
    series: Series, scenarios: Mapping[str, Scenario], draws: Draws
) -> dict[str, tuple[GrownStocks, Floats]]:
    """Each scenario's stocks, and the tonnes of them that rest on the backcast: [run, year]."""
    past, backcast = run_past(series, draws)
    last_given = series.given_years[-1]
    future = series.years > last_given
    results = {}
    for name, scenario in scenarios.items():
        lifetime_factor, content = (
            level_path(scenario.get(parameter, {}), 1.0, last_given, series.years[future])
            for parameter in ("lifetime_factor", "content_factor")
        )
        survival = _future_survival(series, draws, lifetime_factor)
        growth, drives_stock = _growth_path(scenario, series.years[future])
        stocks = grow(past, survival, growth, drives_stock, content)
        results[name] = stocks, backcast * stocks.spared
    return results


def level_path(points: Points, present: float | Floats, last_given: int, years: Years) -> Floats:
    """A factor or rate by year: straight lines from its last given value through the points.

    `present` is one value, or values by [..., year] that are constant from `last_given` on.
    """
    stated = sorted(points)
    values, weights = [points[year] for year in stated], [0.0] * len(stated)
    if not stated or stated[0] > last_given:
        stated, values, weights = [last_given, *stated], [0.0, *values], [1.0, *weights]
    weight = np.interp(years, stated, weights)
    path = np.interp(years, stated, values) + np.where(weight > 0, weight * present, 0)
    return np.where(years > last_given, path, present)


def interpolate(given_years: Sequence[int], values: Floats, years: Years) -> Floats:
    """`values[..., given year]` in all years: straight lines between, constant outside."""
    weights = [np.interp(years, given_years, unit) for unit in np.eye(len(given_years))]
    return values @ np.array(weights)


def _growth_path(scenario: Scenario, years: Years) -> tuple[Floats, NDArray[np.bool_]]:
    """A growth rate holds from its year until the next one, of demand or of the stock."""
    of_stock = scenario.get("stock_growth", {})
    points = {0: 0.0, **scenario.get("demand_growth", {}), **of_stock}
    stated = np.array(sorted(points))
    in_force = stated[np.searchsorted(stated, years, side="right") - 1]
    return np.array([points[year] for year in in_force]), np.isin(in_force, list(of_stock))


def run_past(series: Series, draws: Draws) -> tuple[Stocks, Floats]:
    """The cohorts up to the last given year, followed to the end of the series."""
    years, given = series.years, series.given_years
    by_age = series.shares @ _curves(series, draws, (1.0,), len(years))[:, :, 0]
    has_one_mix = by_age.shape[1] == 1
    survival = survival_matrix(by_age[:, 0]) if has_one_mix else cohort_survival_matrix(by_age)
    is_backcast = years < given[0]
    shrinkage = (1 + draws.history_growth[:, None]) ** np.minimum(years - given[0], 0)
    shrinkage = shrinkage * np.where(is_backcast, series.backcast_shape, 1)

    certain = np.ones_like(draws.inflow_factor)
    inflows = {year: tonnes * certain for year, tonnes in series.user_inflows.items()}
    inflows |= {year: tonnes * draws.inflow_factor for year, tonnes in series.flow_inflows.items()}
    if not series.user_stocks:
        inflow = _filled(inflows, years) * shrinkage * (years <= given[-1])
        return inflow_driven(inflow, survival), inflow_driven(inflow * is_backcast, survival).stock

    # A stock series comes first; inflows take over from the one that its last year implies.
    last_stock = max(series.user_stocks)
    n_cohorts = last_stock - years[0] + 1
    stocks = {year: tonnes * certain for year, tonnes in series.user_stocks.items()}
    target = _filled(stocks, years) * shrinkage
    early = stock_driven(target[:, :n_cohorts], survival[:, :n_cohorts])
    inflows[last_stock] = early.inflow[:, n_cohorts - 1]
    inflow = _filled(inflows, years) * ((years > last_stock) & (years <= given[-1]))
    stock = early.stock + inflow_driven(inflow, survival).stock
    return Stocks(early.inflow + inflow, stock, early.retired_early), stock * is_backcast


def _filled(by_year: Mapping[int, Floats], years: Years) -> Floats:
    given = sorted(by_year)
    return interpolate(given, np.stack([by_year[year] for year in given], axis=-1), years)


def _future_survival(series: Series, draws: Draws, cohort_factor: Floats) -> Floats:
    """Survival of a scenario's cohorts, by [run, cohort, year]."""
    n_years, n_runs = len(cohort_factor), len(draws.inflow_factor)
    if not n_years:
        return np.zeros((n_runs, 0, 0))
    factors, position = np.unique(cohort_factor, return_inverse=True)
    curves = _curves(series, draws, tuple(factors), n_years)
    shares = series.shares[..., -n_years:, :]
    by_factor = (shares @ curves.reshape(n_runs, len(series.lifetimes), -1)).reshape(
        n_runs, -1, len(factors), n_years
    )
    mix = np.minimum(np.arange(n_years), by_factor.shape[1] - 1)
    return cohort_survival_matrix(by_factor[:, mix, position])


def _curves(series: Series, draws: Draws, stretches: tuple[float, ...], n_years: int) -> Floats:
    """Survival by [run, lifetime, stretch, age]."""
    curves = []
    for given, drawn in zip(series.lifetimes, draws.lifetime_factor.T, strict=True):
        scale, shape = (float(np.asarray(value)) for value in (given.scale_years, given.shape))
        lifetime = Lifetime(given.distribution, scale, shape)
        factors, position = np.unique(drawn, return_inverse=True)
        curves.append(_stretched_curves(lifetime, tuple(factors), stretches, n_years)[position])
    return np.stack(curves, axis=1)


# The special functions are the costly part, and countries and elements share their lifetimes.
@lru_cache(maxsize=512)
def _stretched_curves(
    lifetime: Lifetime, factors: tuple[float, ...], stretches: tuple[float, ...], n_years: int
) -> Floats:
    return lifetime.stretched(np.outer(factors, stretches)).survival_by_age(n_years)
