"""Finish the balances whose only solution is that all their terms are zero."""

from functools import cached_property

import numpy as np

from elemflow.balancing.problem import Mask, Problem, Vector

VANISHED = 1e-12


class Vanishing:
    """An iteration only approaches such a zero, and its relative residual never falls."""

    def __init__(self, problem: Problem, tol: float) -> None:
        self._problem, self._tol = problem, tol
        self._limits = np.abs(np.clip(0, problem.row_lower, problem.row_upper))

    @cached_property
    def _negligible(self) -> Vector:
        """What is nothing beside each value's prior or, without one, beside its constraints."""
        problem = self._problem
        values = np.abs(problem.prior)
        is_blank = (values == 0) & (problem.lower < problem.upper)
        if is_blank.any():
            around = problem.magnitudes.T @ (problem.magnitudes @ values + self._limits)
            values[is_blank] = np.where(around > 0, around, values.max())[is_blank]
        return VANISHED * values

    @cached_property
    def _negligible_sizes(self) -> Vector:
        return self._problem.magnitudes @ self._negligible

    def rows(self, sizes: Vector) -> Mask:
        """Return the constraints whose terms have, in sum, shrunk to nothing."""
        return (self._limits == 0) & (sizes < self._negligible_sizes)

    def finish(self, x: Vector) -> Vector | None:
        """Return `x` with vanished terms at zero if all hard constraints then hold, else None."""
        problem, finished = self._problem, x
        while (is_open := problem.is_hard & ~(problem.residuals(finished) <= self._tol)).any():
            is_zeroed = problem.magnitudes.T @ is_open > 0
            if not (np.abs(x) <= self._negligible)[is_zeroed].all():
                return None
            zeroed = np.clip(np.where(is_zeroed, 0, finished), problem.lower, problem.upper)
            if np.array_equal(zeroed, finished):
                return None
            finished = zeroed
        shifts = np.abs(problem.matrix @ (finished - x))
        unnoticed = self._tol * np.maximum(self._limits, np.sqrt(problem.row_variance))
        return finished if (problem.is_hard | (shifts <= unnoticed)).all() else None
