"""Finish the balances whose only solution is that all their terms are zero."""

import numpy as np

from elemflow.balancing.problem import Mask, Problem, Vector

VANISHED = 1e-12


class Vanishing:
    """An iteration only approaches such a zero, and its relative residual never falls."""

    def __init__(self, problem: Problem, tol: float) -> None:
        self._problem, self._tol = problem, tol
        self._allows_zero = (problem.row_lower <= 0) & (problem.row_upper >= 0)
        self._first_sizes: Vector | None = None

    def rows(self, sizes: Vector) -> Mask:
        """Return the constraints whose terms have shrunk to nothing beside their priors."""
        if self._first_sizes is None:
            problem = self._problem
            values = np.abs(problem.prior)
            is_blank = (values == 0) & (problem.lower < problem.upper)
            if is_blank.any():
                limits = np.abs(np.clip(0, problem.row_lower, problem.row_upper))
                around = problem.magnitudes.T @ (problem.magnitudes @ values + limits)
                values[is_blank] = np.where(around > 0, around, values.max())[is_blank]
            self._first_sizes = problem.magnitudes @ values
        return self._allows_zero & (sizes < VANISHED * self._first_sizes)

    def finish(self, x: Vector) -> Vector | None:
        """Return `x` with vanished terms at zero if all hard constraints then hold, else None."""
        problem = self._problem
        has_vanished = None
        while True:
            is_open = problem.is_hard & ~(problem.residuals(x) <= self._tol)
            if not is_open.any():
                return x
            if has_vanished is None:
                has_vanished = self.rows(problem.magnitudes @ np.abs(x))
            zeroed = np.where(problem.magnitudes.T @ is_open > 0, 0, x)
            zeroed = np.clip(zeroed, problem.lower, problem.upper)
            if (is_open & ~has_vanished).any() or (zeroed == x).all():
                return None
            x = zeroed
