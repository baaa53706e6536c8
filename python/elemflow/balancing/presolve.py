"""Settle what single constraints decide alone: conflicts, and values forced onto a bound."""

from dataclasses import replace

import numpy as np

from elemflow.balancing.problem import Indices, Mask, Problem, Vector, with_entries

ROUNDING = 4 * np.finfo(float).eps
MAX_PASSES = 50


def reach(problem: Problem) -> tuple[Vector, Vector]:
    """Return the least and the greatest total that each constraint can reach within the bounds."""
    matrix = problem.matrix
    # Sparse products would turn a stored zero times an infinite bound into NaN.
    huge = 1e200
    lower, upper = np.maximum(problem.lower, -huge), np.minimum(problem.upper, huge)
    part = with_entries(matrix, np.maximum(matrix.data, 0))
    least, greatest = part @ lower, part @ upper
    np.minimum(matrix.data, 0, out=part.data)
    least, greatest = least + part @ upper, greatest + part @ lower
    return np.where(least < -1e150, -np.inf, least), np.where(greatest > 1e150, np.inf, greatest)


def presolve(problem: Problem, tol: float) -> tuple[Problem, Indices, Indices]:
    """Fix the values that a constraint forces onto their bounds, such as those of a zero total.

    Return the narrowed problem, the constraint that forced each value (or -1), and the
    constraints that are out of reach.
    """
    forced_by = np.full(problem.prior.size, -1, dtype=np.intp)
    narrowed = problem
    for _ in range(MAX_PASSES):
        least, greatest = reach(narrowed)
        excess, shortfall = least - problem.row_upper, problem.row_lower - greatest
        at_least = problem.is_hard & (excess >= -ROUNDING * np.abs(problem.row_upper))
        at_greatest = problem.is_hard & (shortfall >= -ROUNDING * np.abs(problem.row_lower))
        at_least &= np.isfinite(excess)
        at_greatest &= np.isfinite(shortfall)
        if not (at_least | at_greatest).any():
            break

        rows = np.flatnonzero(at_least | at_greatest)
        cells = problem.matrix[rows].tocoo()
        to_lower = (cells.data > 0) == at_least[rows][cells.row]
        values = np.where(to_lower, narrowed.lower[cells.col], narrowed.upper[cells.col])
        sizes = np.bincount(cells.row, np.abs(cells.data * values), rows.size)
        gaps = np.maximum(excess, shortfall)[rows]
        if (gaps > tol * sizes).any():
            return narrowed, forced_by, rows[gaps > tol * sizes]

        is_new = narrowed.lower[cells.col] < narrowed.upper[cells.col]
        # A value too small to show in this total may still matter to a smaller constraint.
        is_new &= (sizes == 0)[cells.row]
        if not is_new.any():
            break
        lower, upper = narrowed.lower.copy(), narrowed.upper.copy()
        columns = cells.col[is_new]
        lower[columns] = upper[columns] = values[is_new]
        forced_by[columns] = rows[cells.row[is_new]]
        narrowed = replace(narrowed, lower=lower, upper=upper)
    return narrowed, forced_by, np.zeros(0, dtype=np.intp)


def with_causes(problem: Problem, rows: Indices, forced_by: Indices) -> Indices:
    """Append to `rows` the constraints that forced their values, and so on backwards."""
    is_blamed: Mask = np.zeros(problem.row_lower.size, dtype=bool)
    found = [rows[:0]]
    while rows.size:
        found.append(rows)
        is_blamed[rows] = True
        causes = np.unique(forced_by[problem.matrix[rows].indices])
        causes = causes[causes >= 0]
        rows = causes[~is_blamed[causes]]
    return np.concatenate(found).astype(np.intp)
