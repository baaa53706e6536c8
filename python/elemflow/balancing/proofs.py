"""Prove that constraints conflict: a weighted sum of them that no values can meet."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from elemflow.balancing.problem import Indices, Problem, Vector

# However small `tol` is, rounding is no conflict.
LEAST_CONFLICT = 1e-13


def conflicts_along(problem: Problem, ray: Vector, tol: float) -> Indices:
    """Return the constraints that `ray`, or a rounded form of it, proves to conflict.

    The multipliers of an infeasible problem run off along such a proof, but with noise on them.
    """
    limits = np.where(ray > 0, problem.row_lower, problem.row_upper)
    ray = np.where(problem.is_hard & np.isfinite(limits) & np.isfinite(ray), ray, 0)
    strength, tried, tol = np.abs(ray), 0, max(tol, LEAST_CONFLICT)
    for share in (0.5, 1e-3, 1e-9, 0):
        rows = np.flatnonzero(strength > share * strength.max(initial=0))
        if rows.size > tried:
            tried = rows.size
            conflicts = _proven(problem, rows, [np.sign(ray[rows]), ray[rows]], tol)
            if conflicts.size:
                return conflicts
    return np.zeros(0, dtype=np.intp)


def _proven(problem: Problem, rows: Indices, candidates: list[Vector], tol: float) -> Indices:
    """Test each connected group of `rows` under each set of weights (Farkas's lemma)."""
    matrix = _terms(problem, rows)
    magnitudes = abs(matrix)
    count, row_group, value_group = 0, rows, rows
    for weights in candidates:
        # Each constraint may miss by `tol` of its terms, and the proof must survive that.
        pull, leeway = matrix.T @ weights, tol / 2 * (magnitudes.T @ np.abs(weights))
        is_free = (pull > leeway) & np.isinf(problem.upper)
        is_free |= (pull < -leeway) & np.isinf(problem.lower)
        if (magnitudes @ is_free > 0).all():
            continue
        reach = np.full(pull.size, -np.inf)
        for corner in (problem.lower, problem.upper, np.clip(0, problem.lower, problem.upper)):
            at_corner = pull * corner + leeway * np.abs(corner)
            reach = np.where(np.isfinite(corner), np.maximum(reach, at_corner), reach)
        # Without a bound, a pull within the leeway counts as none.
        reach[is_free] = np.inf
        needed = weights * np.where(weights > 0, problem.row_lower[rows], problem.row_upper[rows])
        if not count:
            count, row_group, value_group = _groups(matrix)
        excess = np.bincount(row_group, needed - tol / 2 * np.abs(needed), count)
        excess -= np.bincount(value_group, reach, count)
        is_proven = (excess > 0)[row_group]
        if is_proven.any():
            order = np.lexsort((row_group, np.bincount(row_group)[row_group]))
            return rows[order][is_proven[order]]
    return rows[:0]


def row_groups(problem: Problem, rows: Indices) -> Indices:
    """Label the separate conflicts among `rows`."""
    return _groups(_terms(problem, rows))[1]


def _terms(problem: Problem, rows: Indices) -> sparse.csr_array:
    """A value that is held at zero adds nothing to a proof, and links no constraints."""
    matrix = problem.matrix[rows]
    matrix.data *= ((problem.lower != 0) | (problem.upper != 0))[matrix.indices]
    matrix.eliminate_zeros()
    return matrix


def _groups(matrix: sparse.csr_array) -> tuple[int, Indices, Indices]:
    """Label the rows and values that are linked through shared values."""
    rows, columns = matrix.shape
    starts = np.append(matrix.indptr, np.full(columns, matrix.nnz))
    links = sparse.csr_array(
        (matrix.data, matrix.indices + rows, starts), shape=(rows + columns, rows + columns)
    )
    count, labels = connected_components(links, directed=False)
    return count, labels[:rows], labels[rows:]
