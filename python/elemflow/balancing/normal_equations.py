"""Solve the Newton system (A D Aᵀ + damping) step = rhs, with one unknown per constraint."""

from collections.abc import Callable
from functools import cached_property, partial

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import splu

from elemflow.balancing.disjoint import disjoint_rows
from elemflow.balancing.problem import Vector, ratio, scaled, with_entries

Solver = Callable[[Vector], Vector]

# Relative to the diagonal: just enough for a Cholesky factor of redundant constraints to exist.
RIDGE = 1e-14
MAX_DENSE_ROWS = 4000
MAX_DENSE_CELLS = 40_000_000


class SmallEquations:
    """A dense Cholesky factor: at this size, sparse bookkeeping costs more than it saves."""

    def __init__(self, matrix: sparse.csr_array) -> None:
        self._matrix = matrix.toarray()
        self._squares = self._matrix**2

    def weigh(self, curvature: Vector) -> Vector:
        self._curvature = curvature
        return self._squares @ curvature

    def damp(self, damping: Vector, diagonal: Vector) -> None:
        self._scale = ratio(np.ones_like(diagonal), np.sqrt(diagonal))
        block = self._matrix * np.sqrt(self._curvature) * self._scale[:, None]
        normal = block @ block.T
        np.fill_diagonal(normal, 1)
        self._factor = _cholesky(normal)

    def solve(self, rhs: Vector, accuracy: Vector) -> Vector:
        return self._scale * self._factor(self._scale * rhs)


class LargeEquations:
    """Conjugate gradients, preconditioned by the diagonal until that stalls, then by a factor.

    A set of disjoint rows has a diagonal block, and is eliminated exactly. The iteration runs on
    the few `core` rows that are left, whose vectors stay in the processor's cache.
    """

    def __init__(self, matrix: sparse.csr_array) -> None:
        is_disjoint = disjoint_rows(matrix)
        self._disjoint, self._core = np.flatnonzero(is_disjoint), np.flatnonzero(~is_disjoint)
        own, self._core_rows = matrix[self._disjoint], matrix[self._core]
        core = self._core_rows
        self._own_squares = with_entries(own, own.data**2)
        # Each unknown is in at most one disjoint row, so the coupling needs no sparse product.
        owner, entry = np.zeros(own.shape[1], dtype=core.indices.dtype), np.zeros(own.shape[1])
        owner[own.indices] = np.repeat(np.arange(own.shape[0]), np.diff(own.indptr))
        entry[own.indices] = own.data
        self._links = sparse.csr_array(
            (core.data * entry.take(core.indices), owner.take(core.indices), core.indptr),
            shape=(self._core.size, self._disjoint.size),
        )
        self._core_squares = sparse.csr_array(
            (core.data**2, np.arange(core.nnz, dtype=core.indices.dtype), core.indptr),
            shape=(self._core.size, core.nnz),
        )
        is_used = np.zeros(own.shape[1], dtype=bool)
        is_used[core.indices] = True
        self._is_core_diagonal = np.count_nonzero(is_used) == core.nnz
        self._factor: Solver | None = None
        # About as many products as one factorisation costs.
        self._patience = 60 if self._core.size <= MAX_DENSE_ROWS else 200

    @cached_property
    def _core_columns(self) -> sparse.csr_array:
        return self._core_rows.T.tocsr()

    def weigh(self, curvature: Vector) -> Vector:
        """Set D, and return the diagonal of A D Aᵀ."""
        self._curvature = curvature
        weights = curvature.take(self._core_rows.indices)
        diagonal = np.empty(self._core.size + self._disjoint.size)
        diagonal[self._disjoint] = self._own_squares @ curvature
        diagonal[self._core] = self._core_squares @ weights
        weights *= self._links.data
        self._coupling = with_entries(self._links, weights)
        self._transpose = self._coupling.T
        return diagonal

    def damp(self, damping: Vector, diagonal: Vector) -> None:
        """Set the damping. `diagonal` includes it; a row where that is 0 takes no step."""
        inverse = ratio(np.ones_like(diagonal), diagonal)
        self._inverse, self._scale = inverse[self._disjoint], np.sqrt(inverse[self._core])
        self._damping, self._diagonal = damping[self._core], diagonal[self._core]
        self._is_fresh = False

    def solve(self, rhs: Vector, accuracy: Vector) -> Vector:
        """Return a step that leaves each row within `accuracy`, or the best one found."""
        own = self._inverse * rhs[self._disjoint]
        accuracy = np.where(self._scale > 0, accuracy[self._core], np.inf)
        step = np.empty(rhs.size)
        step[self._core] = core = self._solve_core(rhs[self._core] - self._coupling @ own, accuracy)
        step[self._disjoint] = own - self._inverse * (self._transpose @ core)
        return step

    def _solve_core(self, rhs: Vector, accuracy: Vector) -> Vector:
        if not self._is_fresh:
            limit = self._patience if self._factor is None else self._patience // 4
            step, is_solved = self._conjugate_gradients(rhs, accuracy, limit)
            if is_solved:
                return step
            self._factor, self._is_fresh = self._factorise(), True
        return self._conjugate_gradients(rhs, accuracy, 4)[0]

    def _product(self, step: Vector) -> Vector:
        if self._is_core_diagonal:
            image = self._diagonal * step
        else:
            flows = self._core_rows.T @ step
            flows *= self._curvature
            image = self._core_rows @ flows + self._damping * step
        return image - self._coupling @ (self._inverse * (self._transpose @ step))

    def _factorise(self) -> Solver:
        """Factorise the core's Schur complement, scaled by the diagonal that it started from."""
        normal = scaled(self._core_rows, columns=self._curvature) @ self._core_columns
        normal = scaled(normal, self._scale, self._scale)
        normal += sparse.diags_array(1 - normal.diagonal())
        coupling = scaled(self._coupling, self._scale, np.sqrt(self._inverse))
        rows, columns = coupling.shape
        if rows <= MAX_DENSE_ROWS and (rows <= 300 or normal.nnz + coupling.nnz > 10 * rows):
            if 30 * coupling.nnz > rows * columns and rows * columns <= MAX_DENSE_CELLS:
                coupling = coupling.toarray()
            return _cholesky(normal.toarray() - coupling @ coupling.T)
        schur = normal - coupling @ coupling.T + 10 * RIDGE * sparse.eye_array(rows)
        try:
            return splu(
                schur.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}
            ).solve
        except RuntimeError:  # Singular by overflow; the caller sees that its step fails.
            return lambda rhs: rhs

    def _precondition(self, gap: Vector) -> Vector:
        gap = self._scale * gap
        return self._scale * (gap if self._factor is None else self._factor(gap))

    def _conjugate_gradients(
        self, rhs: Vector, accuracy: Vector, limit: int
    ) -> tuple[Vector, bool]:
        """SciPy's `cg` stops on a norm, in which small constraints vanish; this stops per row."""
        step, gap = np.zeros_like(rhs), rhs.copy()
        if not gap.any():
            return step, True
        direction = self._precondition(gap)
        energy = gap @ direction
        for _ in range(limit):
            image = self._product(direction)
            stiffness = direction @ image
            if not (0 < stiffness < np.inf and energy > 0):
                break
            step += energy / stiffness * direction
            gap -= energy / stiffness * image
            if (np.abs(gap) <= accuracy).all():
                return step, True
            preconditioned = self._precondition(gap)
            previous, energy = energy, gap @ preconditioned
            direction = preconditioned + energy / previous * direction
        return step, energy == 0


def normal_equations(matrix: sparse.csr_array) -> SmallEquations | LargeEquations:
    rows, columns = matrix.shape
    is_small = rows * rows * max(rows, columns) <= 2e6 and rows * columns <= 50_000
    is_dense = 4 * matrix.nnz > rows * columns and 10 < rows <= MAX_DENSE_ROWS
    return SmallEquations(matrix) if is_small or is_dense else LargeEquations(matrix)


def give_way(energy: float, diagonal: Vector, slack: Vector) -> Vector:
    """Return a damping under which a step of this `energy` uses little of each row's `slack`.

    Redundant totals disagree by their rounding. This leaves the disagreement in the large rows,
    where it is within tolerance, instead of spreading it over the small ones.
    """
    if not energy > 0:
        return RIDGE * diagonal
    return RIDGE * diagonal + np.minimum(1e-4 * slack**2 / energy, 1e30 * diagonal)


def _cholesky(matrix: Vector) -> Solver:
    """Factorise a semidefinite matrix, with the least ridge that rounding allows."""
    for ridge in RIDGE * 10.0 ** np.arange(16 if matrix.size else 0):
        factor, failed = linalg.lapack.dpotrf(matrix.T, lower=True, clean=False)
        if not failed:
            return partial(_substitute, factor)
        matrix[np.diag_indices_from(matrix)] += ridge
    return lambda rhs: rhs


def _substitute(factor: Vector, rhs: Vector) -> Vector:
    half = linalg.blas.dtrsv(factor, rhs, lower=True)
    return linalg.blas.dtrsv(factor, half, lower=True, trans=1)
