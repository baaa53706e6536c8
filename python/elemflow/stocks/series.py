"""One end use of one element in one country, from its history through each scenario."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from elemflow.stocks.cohorts import GrownStocks, Stocks, grow, inflow_driven, stock_driven
from elemflow.stocks.lifetimes import Floats, Lifetime, cohort_survival_matrix

Years = NDArray[np.int64]
Points = Mapping[int, float]
Scenario = Mapping[str, Points]


@dataclass(frozen=True)
class Series:
    """What is known of an end use. `shares[cohort, i]` of a cohort has `lifetimes[i]`."""

    years: Years
    lifetimes: Sequence[Lifetime]
    shares: Floats
    flow_inflows: Points = field(default_factory=dict)
    user_inflows: Points = field(default_factory=dict)
    user_stocks: Points = field(default_factory=dict)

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
    """The uncertain inputs of a series, by [draw] and, for lifetimes, by [draw, lifetime]."""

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
    """Each scenario's stocks, and the tonnes of them that rest on the backcast: [draw, year]."""
    past, backcast = _run_past(series, draws)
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


def level_path(points: Points, present: float, last_given: int, years: Years) -> Floats:
    """A factor or rate by year: straight lines from its present value through the points."""
    if not points or min(points) > last_given:
        points = {last_given: present, **points}
    stated = sorted(points)
    path = np.interp(years, stated, [points[year] for year in stated])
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


def _run_past(series: Series, draws: Draws) -> tuple[Stocks, Floats]:
    """The cohorts up to the last given year, followed to the end of the series."""
    years, given = series.years, series.given_years
    curves = [
        lifetime.stretched(draws.lifetime_factor[:, i]).survival_by_age(len(years))
        for i, lifetime in enumerate(series.lifetimes)
    ]
    survival = cohort_survival_matrix(series.shares @ np.stack(curves, axis=1))
    is_backcast = years < given[0]
    shrinkage = (1 + draws.history_growth[:, None]) ** np.minimum(years - given[0], 0)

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
    """Survival of a scenario's cohorts, by [draw, cohort, year]."""
    n_years = len(cohort_factor)
    shares = series.shares[len(series.years) - n_years :]
    # Most cohorts share their factor, and the special functions are the costly part.
    factors, position = np.unique(cohort_factor, return_inverse=True)
    by_age = np.zeros((len(draws.inflow_factor), n_years, n_years))
    for i in np.flatnonzero(shares.any(axis=0)).tolist():
        lifetime = series.lifetimes[i].stretched(draws.lifetime_factor[:, i, None] * factors)
        by_age += shares[:, i, None] * lifetime.survival_by_age(n_years)[:, position]
    return cohort_survival_matrix(by_age)
