"""Lifetime distributions, and the share of each cohort that they leave in use."""

from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike, NDArray
from scipy import optimize, special

Floats = NDArray[np.float64]
Timing = Literal["uniform", "end"]

DISTRIBUTIONS = ("fixed", "normal", "truncated_normal", "lognormal", "weibull")


@dataclass(frozen=True)
class Lifetime:
    """A lifetime distribution, or an array of them. Parameters broadcast against each other.

    `shape` is sd / mean of a normal distribution (before truncation at zero), sigma of a
    lognormal one and k of a Weibull one. The part of an untruncated normal distribution
    that lies below zero leaves at once.
    """

    distribution: str
    scale_years: ArrayLike
    shape: ArrayLike = 1.0

    def __post_init__(self) -> None:
        if self.distribution not in DISTRIBUTIONS:
            raise ValueError(
                f"Unknown distribution {self.distribution!r}: use {', '.join(DISTRIBUTIONS)}."
            )
        _require_positive(scale_years=self.scale_years, shape=self.shape)

    @classmethod
    def from_moments(
        cls, distribution: str, mean_years: ArrayLike, sd_years: ArrayLike = np.nan
    ) -> Self:
        """The distribution with this mean and standard deviation; `fixed` needs no sd."""
        _require_positive(mean_years=mean_years)
        if distribution == "fixed":
            return cls(distribution, mean_years)
        _require_positive(sd_years=sd_years)
        variation = np.divide(sd_years, mean_years)
        if distribution == "lognormal":
            spread = 1 + variation**2
            return cls(distribution, mean_years / np.sqrt(spread), np.sqrt(np.log(spread)))
        if distribution == "weibull":
            shape = np.vectorize(_weibull_shape)(variation)
            return cls(distribution, mean_years / special.gamma(1 + 1 / shape), shape)
        return cls(distribution, mean_years, variation)

    def stretched(self, factor: ArrayLike) -> Self:
        """The same distribution with mean and standard deviation multiplied by `factor`."""
        return replace(self, scale_years=np.multiply(self.scale_years, factor))

    def survival_by_age(self, n_years: int, timing: Timing = "uniform") -> Floats:
        """Share of a year's inflow in use at the end of that year and the next: [..., age].

        With `uniform` timing the inflow is spread evenly over its year, which is exact for
        lifetimes of any length. With `end` all of it arrives on the last day, as in ODYM.
        """
        scale = np.asarray(self.scale_years, dtype=float)[..., None]
        shape = np.asarray(self.shape, dtype=float)[..., None]
        # Ages of zero and far tails pass through infinities to their right limits.
        with np.errstate(divide="ignore", over="ignore"):
            if timing == "end":
                return _survival(self.distribution, np.arange(n_years) / scale, shape)
            if timing == "uniform":
                left = _life_left(self.distribution, np.arange(n_years + 1) / scale, shape)
                return np.clip(-scale * np.diff(left), 0, 1)
        raise ValueError(f"Unknown timing {timing!r}: use 'uniform' or 'end'.")


def survival_matrix(by_age: Floats) -> Floats:
    """Survival by [..., cohort, year] where all cohorts share the curve `by_age[..., age]`.

    The result is a read-only view that takes no more memory than two curves.
    """
    padded = np.concatenate([np.zeros_like(by_age[..., 1:]), by_age], axis=-1)
    return sliding_window_view(padded, by_age.shape[-1], axis=-1)[..., ::-1, :]


def cohort_survival_matrix(by_age: Floats) -> Floats:
    """Survival by [..., cohort, year] from one curve per cohort, `by_age[..., cohort, age]`."""
    matrix = np.zeros_like(by_age)
    n_cohorts, n_years = by_age.shape[-2:]
    for cohort in range(n_cohorts):
        matrix[..., cohort, cohort:] = by_age[..., cohort, : n_years - cohort]
    return matrix


def _survival(distribution: str, age: Floats, shape: Floats) -> Floats:
    """P(lifetime > age), with age in units of the scale."""
    if distribution == "fixed":
        return np.asarray(age < 1, dtype=float)
    if distribution == "weibull":
        return np.exp(-(age**shape))
    if distribution == "lognormal":
        return special.ndtr(-np.log(age) / shape)
    return special.ndtr((1 - age) / shape) / _kept_share(distribution, shape)


def _life_left(distribution: str, age: Floats, shape: Floats) -> Floats:
    """The integral of the survival curve from `age` on, both in units of the scale."""
    if distribution == "fixed":
        return np.maximum(1 - age, 0)
    if distribution == "weibull":
        power = age**shape
        # Where the power underflows nothing has retired yet, and gammaincc cannot tell the age.
        mean = special.gamma(1 + 1 / shape)
        return np.where(power < 1e-20, mean - age, mean * special.gammaincc(1 / shape, power))
    if distribution == "lognormal":
        z = np.log(age) / shape
        return np.exp(shape**2 / 2) * special.ndtr(shape - z) - age * special.ndtr(-z)
    z = (age - 1) / shape
    density = np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi)
    return shape * (density - z * special.ndtr(-z)) / _kept_share(distribution, shape)


def _kept_share(distribution: str, variation: Floats) -> Floats | float:
    return special.ndtr(1 / variation) if distribution == "truncated_normal" else 1.0


def _weibull_shape(variation: float) -> float:
    def excess(shape: float) -> float:
        log_spread = special.gammaln(1 + 2 / shape) - 2 * special.gammaln(1 + 1 / shape)
        return float(log_spread - np.log1p(variation**2))

    return float(optimize.brentq(excess, 0.02, 2 + 2 / variation, xtol=1e-14))


def _require_positive(**parameters: ArrayLike) -> None:
    for name, value in parameters.items():
        if not np.all(np.isfinite(value) & np.greater(value, 0)):
            raise ValueError(f"{name} must be a finite number above zero, not {value!r}.")
