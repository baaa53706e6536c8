"""The problem as equalities alone, over the values that can move."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from elemflow.balancing.problem import Indices, Problem, Vector


@dataclass(frozen=True)
class Equalities:
    """`matrix @ x = targets` within bounds.

    The unknowns are the problem's `movable` values, then the error of each soft constraint, then
    the total of each inequality, which is unmeasured and bounded by the inequality's limits.
    """

    problem: Problem
    movable: Indices
    matrix: sparse.csr_array
    targets: Vector
    prior: Vector
    variance: Vector
    lower: Vector
    upper: Vector

    def values(self, x: Vector) -> Vector:
        """Return the problem's own values, fixed ones included."""
        values = self.problem.lower.copy()
        values[self.movable] = x[: self.movable.size]
        return values

    def unknowns(self, values: Vector) -> Vector:
        """Return the unknowns that go with the problem's own values."""
        problem = self.problem
        totals = problem.matrix @ values
        limits = np.clip(totals, problem.row_lower, problem.row_upper)
        errors, is_range = totals - limits, problem.row_lower < problem.row_upper
        return np.concatenate([values[self.movable], errors[~problem.is_hard], limits[is_range]])

    def sizes(self, x: Vector) -> Vector:
        problem = self.problem
        limits = np.clip(0, problem.row_lower, problem.row_upper)
        return np.maximum(problem.magnitudes @ np.abs(self.values(x)), np.abs(limits))


def as_equalities(problem: Problem) -> Equalities:
    is_movable, is_range = problem.lower < problem.upper, problem.row_lower < problem.row_upper
    movable = np.flatnonzero(is_movable)
    soft, ranged = np.flatnonzero(~problem.is_hard), np.flatnonzero(is_range)
    rows = np.concatenate([soft, ranged])
    added = sparse.csr_array(
        (-np.ones(rows.size), (rows, np.arange(rows.size))), shape=(is_range.size, rows.size)
    )
    fixed_totals = problem.matrix @ np.where(is_movable, 0, problem.lower)
    totals = problem.matrix @ np.clip(problem.prior, problem.lower, problem.upper)
    totals = np.clip(totals, problem.row_lower, problem.row_upper)

    def join(own: Vector, errors: Vector | float, limits: Vector | float) -> Vector:
        parts = [np.broadcast_to(errors, totals.shape), np.broadcast_to(limits, totals.shape)]
        return np.concatenate([own[movable], parts[0][soft], parts[1][ranged]])

    return Equalities(
        problem,
        movable,
        sparse.hstack([problem.matrix[:, movable], added], format="csr"),
        np.where(is_range, 0, problem.row_lower) - fixed_totals,
        prior=join(problem.prior, 0, totals),
        variance=join(problem.variance, problem.row_variance, np.inf),
        lower=join(problem.lower, -np.inf, problem.row_lower),
        upper=join(problem.upper, np.inf, problem.row_upper),
    )
