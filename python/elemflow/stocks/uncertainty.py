"""Monte Carlo draws of a series' inputs, and intervals of its results. Draw 0 is the estimate."""

from collections.abc import Mapping

import numpy as np
from scipy import special

from elemflow.stocks.lifetimes import Floats

QUANTILES = (0.05, 0.95)


def deviates(source: str, n_draws: int) -> Floats:
    """Standard normal errors of one source, after a zero for the estimate.

    They are seeded by the source's name, so they are the same in every country and scenario,
    whatever else is selected. One falls in each of `n_draws` equally likely strata, which
    steadies the intervals of a few draws.
    """
    strata = np.random.default_rng(list(source.encode())).permutation(n_draws)
    return np.concatenate([[0.0], special.ndtri((strata + 0.5) / max(n_draws, 1))])


def factor_between(low: float, high: float, errors: Floats) -> Floats:
    """A positive factor with median 1 whose interval is from `low` to `high`."""
    bound = np.where(errors < 0, np.clip(low, 1e-3, 1), max(high, 1))
    return bound ** (np.abs(errors) / special.ndtri(QUANTILES[1]))


def intervals(measures: Mapping[str, Floats]) -> dict[str, Floats]:
    """The `_low` and `_high` of each measure by [draw, year]; NaN without draws."""
    bounds: dict[str, Floats] = {}
    for name, values in measures.items():
        if len(values) > 1:
            low, high = np.quantile(values[1:], QUANTILES, axis=0)
        else:
            low = high = np.full(values.shape[1], np.nan)
        bounds |= {f"{name}_low": low, f"{name}_high": high}
    return bounds
