"""The problem as equalities alone, in which every value follows from the multipliers.

A soft constraint gains an unknown for its error, and an inequality one for its total.
"""

import numpy as np
from scipy import sparse

from elemflow.balancing.problem import Mask, Problem, Vector, ratio, with_entries

# A factor of e^200 either way is beyond any data, and its square is still a float.
MAX_LOG_GROWTH = 200.0


class DualForm:
    """Equalities `matrix @ x = targets`, with x a rising function of `matrix.T @ multipliers`.

    Each unknown has a level that moves by `rate` per unit of that pull. The first `n_entropy`
    are `prior * exp(level)`, the others the level itself, and all are clipped to their bounds.
    """

    def __init__(self, problem: Problem) -> None:
        is_ignored = np.isinf(problem.row_variance)
        row_lower = np.where(is_ignored, -np.inf, problem.row_lower)
        row_upper = np.where(is_ignored, np.inf, problem.row_upper)
        soft = np.flatnonzero((problem.row_variance > 0) & ~is_ignored)
        ranged = np.flatnonzero(row_lower < row_upper)
        self.targets = np.where(row_lower < row_upper, 0.0, row_lower)
        self.matrix, self.magnitudes = problem.matrix, problem.magnitudes
        self.prior, variance = problem.prior, problem.variance
        self.lower, self.upper = problem.lower, problem.upper

        if soft.size or ranged.size:
            rows = np.concatenate([soft, ranged]).astype(np.int32)
            extra = sparse.csr_array(
                (-np.ones(rows.size), (rows, np.arange(rows.size, dtype=np.int32))),
                shape=(row_lower.size, rows.size),
            )
            self.matrix = sparse.hstack([problem.matrix, extra], format="csr")
            # An added unknown must not count towards its constraint's size a second time.
            is_own = self.matrix.indices < problem.prior.size + soft.size
            self.magnitudes = with_entries(self.matrix, np.abs(self.matrix.data) * is_own)
            totals = problem.matrix[ranged] @ np.clip(self.prior, self.lower, self.upper)
            totals = np.clip(totals, row_lower[ranged], row_upper[ranged])
            unbounded = np.full(soft.size, np.inf)
            self.prior = np.concatenate([self.prior, np.zeros(soft.size), totals])
            self.lower = np.concatenate([self.lower, -unbounded, row_lower[ranged]])
            self.upper = np.concatenate([self.upper, unbounded, row_upper[ranged]])
            variance = np.concatenate(
                [variance, problem.row_variance[soft], np.full(ranged.size, np.inf)]
            )

        self.n_entropy = problem.prior.size if problem.objective == "entropy" else 0
        is_movable = self.lower < self.upper
        self.unmeasured = np.flatnonzero(np.isinf(variance) & is_movable)
        self.rate = np.where(is_movable & np.isfinite(variance), variance, 0.0)
        head = slice(self.n_entropy)
        self.rate[head] = ratio(self.rate[head], self.prior[head])

    def first_levels(self) -> Vector:
        levels = self.prior.copy()
        levels[: self.n_entropy] = 0
        return levels

    def unclipped(self, levels: Vector) -> Vector:
        values = levels.copy()
        growth = values[: self.n_entropy]
        np.clip(growth, -MAX_LOG_GROWTH, MAX_LOG_GROWTH, out=growth)
        np.exp(growth, out=growth)
        growth *= self.prior[: self.n_entropy]
        return values

    def values(self, levels: Vector) -> Vector:
        values = self.unclipped(levels)
        np.maximum(values, self.lower, out=values)
        return np.minimum(values, self.upper, out=values)

    def curvature(self, x: Vector) -> Vector:
        """Return how fast each value moves with its pull, were it not held by a bound."""
        curvature = self.rate.copy()
        curvature[: self.n_entropy] *= x[: self.n_entropy]
        return curvature

    def is_clipped(self, levels: Vector, x: Vector) -> Mask:
        return self.unclipped(levels) != x

    def sizes(self, x: Vector) -> Vector:
        return np.maximum(self.magnitudes @ np.abs(x), np.abs(self.targets))
