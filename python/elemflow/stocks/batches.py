"""The series of one element as arrays, in batches that share their years and can run together."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from elemflow import uncertainty
from elemflow.stocks.lifetimes import Floats, Lifetime
from elemflow.stocks.series import Draws, Series, Years, interpolate

# A survival matrix may be held for each run.
RUNS_AT_ONCE = 256
_LIFETIME = ["distribution", "mean_years", "sd_years", "weibull_shape", "weibull_scale", "mean_cv"]
_KEYS = ["country", "end_use"]


@dataclass(frozen=True)
class Batch:
    """`rows[run]` is the run's row of the facts, and `draws[run]` is 0 for the estimate."""

    rows: NDArray[np.int64]
    draws: NDArray[np.int64]
    series: Series
    errors: Draws


def errors_of(name: str, n_draws: int) -> Floats:
    """Standard normal errors of one input, after a zero for the estimate."""
    drawn = uncertainty.normals(uncertainty.error_keys([name]), np.arange(n_draws))
    return np.append(0.0, drawn)


def by_draw(column: pd.Series, n_draws: int) -> Floats:
    """A column of lists as [row, estimate and draws]. A list of one value holds in every draw."""
    lengths = column.str.len().to_numpy(int)
    values = np.concatenate([np.zeros(0), *column])
    starts = np.cumsum(lengths) - lengths
    return values[starts[:, None] + np.minimum(np.arange(1 + n_draws), lengths[:, None] - 1)]


def batches(
    facts: pd.DataFrame,
    given: pd.DataFrame,
    tables: Mapping[str, pd.DataFrame],
    years: Years,
    n_draws: int,
    backcast_scale: Floats,
) -> Iterator[Batch]:
    """Every series of `facts` (rows of the model use_series), for its estimate and each draw.

    `given` has rows as in inflows_and_stocks, `tables` holds lifetime_mixes and use_levels, and
    `backcast_scale[row, draw]` multiplies the inflows before the first year given. A batch's
    series agree in end use, in given years and, if `facts` has one, in `scenario_set`.
    """
    facts = facts.assign(row=np.arange(len(facts)))
    given = given.merge(facts[[*_KEYS, "row"]]).sort_values(["row", "kind", "year"])
    labels = given["kind"].astype(str) + given["year"].astype(str)
    facts["given"] = labels.groupby(given["row"]).sum().reindex(facts["row"]).to_numpy()
    mixes = tables["lifetime_mixes"].merge(given[[*_KEYS, "year", "row"]].drop_duplicates())
    shapes = _use_levels(tables["use_levels"], facts, years)
    for _, group in facts.groupby(
        list(facts.columns.intersection(["end_use", "given", "scenario_set"]))
    ):
        rows = group["row"].to_numpy()
        own = given[given["row"].isin(rows)]
        tonnes = by_draw(own["tonnes"], n_draws).reshape(len(rows), -1, 1 + n_draws)
        slots = list(zip(own["kind"], own["year"], strict=True))[: tonnes.shape[1]]
        lifetimes, mean_cv, shares = _lifetime_mixes(mixes[mixes["row"].isin(rows)], years)
        first_given = np.searchsorted(years, own["year"].min())
        shape = shapes[rows] / shapes[rows, first_given, None]
        lifetime_errors = errors_of(f"lifetime {group['end_use'].iloc[0]}", n_draws)
        growth = group["history_growth"].to_numpy(float)[:, None] + np.outer(
            group["history_growth_sd"].to_numpy(float), errors_of("history", n_draws)
        )
        # A batch ends with a series' last draw, so that it meets the same curves as the others.
        n_runs = len(rows) * (1 + n_draws)
        step = RUNS_AT_ONCE // (1 + n_draws) * (1 + n_draws) or RUNS_AT_ONCE
        for start in range(0, n_runs, step):
            member, draw = np.divmod(np.arange(start, min(start + step, n_runs)), 1 + n_draws)
            points: dict[str, Any] = {kind: {} for kind, _ in slots}
            for slot, (kind, year) in enumerate(slots):
                points[kind][year] = tonnes[member, slot, draw]
            scaled = shape[member] * backcast_scale[rows[member], draw, None]
            yield Batch(
                rows[member],
                draw,
                Series(years, lifetimes, shares[member], backcast_shape=scaled, **points),
                Draws(
                    inflow_factor=np.ones(len(member)),
                    history_growth=growth[member, draw],
                    lifetime_factor=uncertainty.factors(
                        lifetime_errors[draw, None], uncertainty.log_sd(mean_cv)
                    ),
                ),
            )


def _use_levels(levels: pd.DataFrame, facts: pd.DataFrame, years: Years) -> Floats:
    """The level of use by [row of facts, year]; 1 for a series that has only a growth rate."""
    shapes = np.ones((len(facts), len(years)))
    follows = facts["follows_income"].to_numpy(bool)
    if follows.any():
        wide = levels.pivot(index="country", columns="year", values="use_level")
        known = wide.loc[facts["country"][follows]].to_numpy(float)
        shapes[follows] = interpolate([int(year) for year in wide.columns], known, years)
    return shapes


def _lifetime_mixes(mixes: pd.DataFrame, years: Years) -> tuple[list[Lifetime], Floats, Floats]:
    """The distinct lifetimes, the uncertainty of their means, and [series, cohort, lifetime]."""
    mixes = mixes.sort_values(_LIFETIME)
    is_new = ~mixes.duplicated(_LIFETIME)
    rows, member = np.unique(mixes["row"], return_inverse=True)
    given_years, year = np.unique(mixes["year"], return_inverse=True)
    first_cohorts, period = np.unique(mixes["first_cohort"], return_inverse=True)
    given = np.zeros((len(first_cohorts), len(rows), is_new.sum(), len(given_years)))
    np.add.at(given, (period, member, is_new.cumsum() - 1, year), mixes["share"])
    if len(first_cohorts) * len(given_years) == 1:
        shares = given[0].transpose(0, 2, 1)
    else:
        in_force = np.searchsorted(first_cohorts, years, side="right") - 1
        by_cohort = interpolate(given_years.tolist(), given, years)
        shares = by_cohort[in_force, :, :, np.arange(len(years))].transpose(1, 0, 2)
    distinct = mixes[is_new]
    lifetimes = [_lifetime(row) for row in distinct.to_dict("records")]
    return lifetimes, distinct["mean_cv"].to_numpy(float), shares


def _lifetime(row: Mapping[Any, Any]) -> Lifetime:
    if pd.notna(row["weibull_scale"]):
        return Lifetime("weibull", row["weibull_scale"], row["weibull_shape"])
    distribution = "truncated_normal" if row["distribution"] == "normal" else row["distribution"]
    return Lifetime.from_moments(distribution, row["mean_years"], row["sd_years"])
