"""Solve the Newton system (A D Aᵀ + damping) step = rhs, with one unknown per constraint."""

from collections.abc import Callable

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import splu

from elemflow.balancing.problem import Mask, Vector, ratio, with_entries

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
        self.squares = with_entries(matrix, matrix.data**2)
        self._factor: Solver | None = None
        self._factor_diagonal = np.zeros(0)
        self._disjoint: Mask | None = None
        self._columns: sparse.csr_array | None = None
        rows = matrix.shape[0]
        self._is_small = rows <= 300 and matrix.nnz <= 20_000
        # About as many products as one factorisation costs.
        self._patience = 60 if rows <= 10_000 else 600

    def solve(
        self, curvature: Vector, damping: Vector, diagonal: Vector, rhs: Vector, accuracy: Vector
    ) -> Vector:
        """Return a step that leaves each row within `accuracy`, or the best one found."""

        def product(step: Vector) -> Vector:
            flows = self.transpose @ step
            flows *= curvature
            return self.matrix @ flows + damping * step

        if not self._is_small:
            if self._factor is None:
                precondition, limit = (lambda gap: ratio(gap, diagonal)), self._patience
            else:
                precondition, limit = self._rescaled(self._factor, diagonal), self._patience // 5
            step, is_solved = _conjugate_gradients(product, precondition, rhs, accuracy, limit)
            if is_solved:
                return step

        if self._columns is None:
            self._columns = self.transpose.tocsr()
        weighted = with_entries(self.matrix, self.matrix.data * curvature[self.matrix.indices])
        if self._disjoint is None:
            self._disjoint = disjoint_rows(self.squares @ abs(self._columns))
        self._factor = factorise(weighted @ self._columns, damping, self._disjoint)
        self._factor_diagonal = diagonal
        return _conjugate_gradients(product, self._factor, rhs, accuracy, 5)[0]

    def _rescaled(self, factor: Solver, diagonal: Vector) -> Solver:
        scale = np.sqrt(ratio(self._factor_diagonal, diagonal))
        return lambda gap: scale * factor(scale * gap)


def _conjugate_gradients(
    product: Solver, precondition: Solver, rhs: Vector, accuracy: Vector, limit: int
) -> tuple[Vector, bool]:
    """SciPy's `cg` stops on a norm, in which small constraints vanish; this one stops per row."""
    step, gap = np.zeros_like(rhs), rhs.copy()
    direction = precondition(gap)
    energy = gap @ direction
    for _ in range(limit):
        image = product(direction)
        stiffness = direction @ image
        if not (0 < stiffness < np.inf and energy > 0):
            break
        step += energy / stiffness * direction
        gap -= energy / stiffness * image
        if (np.abs(gap) <= accuracy).all():
            return step, True
        preconditioned = precondition(gap)
        previous, energy = energy, gap @ preconditioned
        direction = preconditioned + energy / previous * direction
    return step, False


def disjoint_rows(normal: sparse.csr_array) -> Mask:
    """Find many rows that share no unknown with each other, such as all product balances."""
    size = normal.shape[0]
    pattern = normal + sparse.eye_array(size, format="csr")
    by_degree = np.argsort(np.argsort(np.diff(pattern.indptr), kind="stable"))
    best = np.zeros(size, dtype=bool)
    if size <= 100:
        return best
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


def factorise(normal: sparse.csr_array, damping: Vector, disjoint: Mask) -> Solver:
    """Factorise `normal + diag(damping)`: eliminate the disjoint rows, then factorise the rest."""
    diagonal = normal.diagonal()
    scale = ratio(np.ones_like(diagonal), np.sqrt(diagonal + damping))
    entries = normal.data * np.repeat(scale, np.diff(normal.indptr)) * scale[normal.indices]
    others = with_entries(normal, entries)[~disjoint]
    coupling = others[:, disjoint]
    core = others[:, ~disjoint] + sparse.diags_array((1 - diagonal * scale**2)[~disjoint])

    rows, columns = coupling.shape
    if rows <= MAX_DENSE_ROWS:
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
        step = scale * rhs
        step[~disjoint] = solve_core(step[~disjoint] - coupling @ step[disjoint])
        step[disjoint] -= transpose @ step[~disjoint]
        return scale * step

    return solve


def _cholesky(matrix: Vector) -> Solver:
    """Factorise a semidefinite matrix, with the least ridge that rounding allows."""
    ridge = RIDGE
    while True:
        matrix[np.diag_indices_from(matrix)] += ridge
        try:
            factor = linalg.cho_factor(matrix, lower=True, check_finite=False)
        except linalg.LinAlgError:
            if ridge > 1:
                raise
            ridge *= 10
        else:
            return lambda rhs: linalg.cho_solve(factor, rhs, check_finite=False)
