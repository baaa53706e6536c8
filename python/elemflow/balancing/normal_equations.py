"""Solve the Newton system (A D Aᵀ + damping) step = rhs, with one unknown per constraint."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import splu

from elemflow.balancing.problem import Mask, Vector, ratio, scaled, with_entries

Solver = Callable[[Vector], Vector]

# Relative to the diagonal: just enough for a Cholesky factor of redundant constraints to exist.
RIDGE = 1e-14
MAX_DENSE_ROWS = 4000
MAX_DENSE_CELLS = 40_000_000


class NormalEquations:
    """Conjugate gradients, preconditioned by the diagonal until that stalls, then by a factor."""

    def __init__(self, matrix: sparse.csr_array) -> None:
        self.matrix = matrix
        self.transpose = matrix.T
        rows, columns = matrix.shape
        self._dense = matrix.toarray() if rows * rows * columns <= 2e6 else None
        self._factor: Solver | None = None
        self._is_fresh = False
        # About as many products as one factorisation costs.
        self._patience = 60 if rows <= 10_000 else 300

    @cached_property
    def squares(self) -> sparse.csr_array:
        return with_entries(self.matrix, self.matrix.data**2)

    @cached_property
    def _columns(self) -> sparse.csr_array:
        return self.transpose.tocsr()

    @cached_property
    def _disjoint(self) -> Mask:
        return disjoint_rows(self.squares @ abs(self._columns))

    def update(self, curvature: Vector, damping: Vector, diagonal: Vector) -> None:
        """Set the system. `diagonal` includes the damping; a row where it is 0 takes no step."""
        self._curvature, self._damping = curvature, damping
        self._scale = ratio(np.ones_like(diagonal), np.sqrt(diagonal))
        self._is_fresh = False

    def product(self, step: Vector) -> Vector:
        flows = self.transpose @ step
        flows *= self._curvature
        return self.matrix @ flows + self._damping * step

    def solve(self, rhs: Vector, accuracy: Vector) -> Vector:
        """Return a step that leaves each row within `accuracy`, or the best one found."""
        accuracy = np.where(self._scale > 0, accuracy, np.inf)
        if not self._is_fresh:
            if self._dense is None:
                limit = self._patience if self._factor is None else self._patience // 4
                step, is_solved = self._conjugate_gradients(rhs, accuracy, limit)
                if is_solved:
                    return step
            self._factor, self._is_fresh = self._factorise(), True
        return self._conjugate_gradients(rhs, accuracy, 4)[0]

    def _factorise(self) -> Solver:
        root = np.sqrt(self._curvature)
        if self._dense is not None:
            block = self._dense * root * self._scale[:, None]
            normal = block @ block.T
            np.fill_diagonal(normal, 1)
            return _cholesky(normal)
        normal = scaled(self.matrix, columns=self._curvature) @ self._columns
        return _factorise_sparse(scaled(normal, self._scale, self._scale), self._disjoint)

    def _precondition(self, gap: Vector) -> Vector:
        gap = self._scale * gap
        return self._scale * (gap if self._factor is None else self._factor(gap))

    def _conjugate_gradients(
        self, rhs: Vector, accuracy: Vector, limit: int
    ) -> tuple[Vector, bool]:
        """SciPy's `cg` stops on a norm, in which small constraints vanish; this stops per row."""
        step, gap = np.zeros_like(rhs), rhs.copy()
        direction = self._precondition(gap)
        energy = gap @ direction
        for _ in range(limit):
            image = self.product(direction)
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


def give_way(gaps: Vector, diagonal: Vector, slack: Vector) -> Vector:
    """Return the damping under which each row yields only a small part of its `slack`.

    Redundant totals disagree by their rounding. This leaves the disagreement in the large rows,
    where it is within tolerance, instead of spreading it over the small ones.
    """
    energy = ratio(gaps**2, diagonal).sum()
    if not energy > 0:
        return RIDGE * diagonal
    return RIDGE * diagonal + np.minimum(1e-4 * slack**2 / energy, 1e30 * diagonal)


def disjoint_rows(normal: sparse.csr_array) -> Mask:
    """Find many rows that share no unknown with each other, such as all product balances."""
    size = normal.shape[0]
    pattern = normal + sparse.eye_array(size, format="csr")
    shuffled = np.random.default_rng(0).random(size)
    by_degree = np.argsort(np.argsort(np.diff(pattern.indptr) + shuffled))
    best = np.zeros(size, dtype=bool)
    for rank in (by_degree, np.arange(size), np.arange(size)[::-1]):
        chosen, is_open = np.zeros(size, dtype=bool), np.ones(size, dtype=bool)
        for _ in range(3):
            ranks = np.where(is_open, rank, size).astype(np.int32)
            first = np.minimum.reduceat(ranks[pattern.indices], pattern.indptr[:-1])
            chosen |= is_open & (first == ranks)
            is_open &= pattern @ chosen.astype(float) == 0
            if not is_open.any():
                break
        if chosen.sum() > best.sum():
            best = chosen
    return best


def _factorise_sparse(normal: sparse.csr_array, disjoint: Mask) -> Solver:
    """Factorise `normal` with its diagonal set to 1: the disjoint rows first, then the rest."""
    if disjoint.all():
        return lambda rhs: rhs
    others = normal[~disjoint]
    coupling = others[:, disjoint]
    core = others[:, ~disjoint] + sparse.diags_array(1 - normal.diagonal()[~disjoint])

    rows, columns = coupling.shape
    if rows <= MAX_DENSE_ROWS and (rows <= 300 or others.nnz > 10 * rows):
        is_dense = 30 * coupling.nnz > rows * columns and rows * columns <= MAX_DENSE_CELLS
        block = coupling.toarray() if is_dense else coupling
        solve_core = _cholesky(core.toarray() - block @ block.T)
    else:
        schur = core - coupling @ coupling.T + 10 * RIDGE * sparse.eye_array(rows)
        solve_core = splu(
            schur.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}
        ).solve
    transpose = coupling.T

    def solve(rhs: Vector) -> Vector:
        step = rhs.copy()
        step[~disjoint] = solve_core(step[~disjoint] - coupling @ step[disjoint])
        step[disjoint] -= transpose @ step[~disjoint]
        return step

    return solve


def _cholesky(matrix: Vector) -> Solver:
    """Factorise a semidefinite matrix, with the least ridge that rounding allows."""
    for ridge in RIDGE * 10.0 ** np.arange(16):
        factor, failed = linalg.lapack.dpotrf(matrix, lower=True, clean=False)
        if not failed:
            return lambda rhs: linalg.lapack.dpotrs(factor, rhs, lower=True)[0]
        matrix[np.diag_indices_from(matrix)] += ridge
    return lambda rhs: rhs
