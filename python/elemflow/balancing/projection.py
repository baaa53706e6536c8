"""The linear step of the interior-point method: the least weighted change that closes the gaps."""

import numpy as np
from scipy import sparse

from elemflow.balancing.elimination import Echelon, eliminate
from elemflow.balancing.normal_equations import RIDGE, normal_equations
from elemflow.balancing.problem import Vector


class Projection:
    """Works on the constraints as given, and recombines them whenever that loses accuracy."""

    def __init__(self, matrix: sparse.csr_array) -> None:
        self._matrix, self._own_magnitudes = matrix, abs(matrix)
        self._echelon = Echelon(
            matrix, sparse.eye_array(matrix.shape[0], format="csr"), np.zeros(0, dtype=np.intp)
        )
        self._adopt(self._echelon)

    def _adopt(self, echelon: Echelon) -> None:
        self._echelon = echelon
        self._system = normal_equations(echelon.matrix)
        self._magnitudes, self._mixing = abs(echelon.matrix), abs(echelon.transform)

    def update(self, curvature: Vector, gaps: Vector, sizes: Vector, negligible: float) -> None:
        """Set the weights and the gaps; a gap within `negligible` of its size is left alone."""
        self._curvature, self._gaps, self._sizes = curvature, gaps, sizes
        self._negligible, self._is_fresh = negligible, False
        self._prepare()

    def _prepare(self) -> None:
        gaps = self._echelon.transform @ self._gaps
        self._slack = self._negligible * (self._mixing @ self._sizes)
        diagonal = self._system.weigh(self._curvature)
        self._rhs = np.where((np.abs(gaps) > self._slack) & (diagonal > 0), gaps, 0)
        self._system.damp(RIDGE * diagonal, (1 + RIDGE) * diagonal)

    def recombine(self) -> None:
        """Recombine the constraints to suit the present weights."""
        sizes = np.maximum(self._sizes, self._sizes[self._sizes > 0].min(initial=1.0))
        work = 40 * self._matrix.nnz + 5e6
        self._adopt(eliminate(self._matrix, 1 / sizes, np.sqrt(self._curvature), work))
        self._is_fresh = True
        self._prepare()

    def solve(self, drift: Vector) -> tuple[Vector, Vector]:
        """Return multipliers y, and the change `drift + curvature * (matrix.T @ y)`."""
        step, change, is_accurate = self._try(drift)
        if not (self._is_fresh or (is_accurate and self._closes(change))):
            self.recombine()
            step, change, _ = self._try(drift)
        return self._echelon.transform.T @ step, change

    def _closes(self, change: Vector) -> bool:
        """Check the original rows: an earlier recombination can hide a small row in a large one."""
        allowed = 3 * self._negligible * self._sizes + 1e-3 * np.abs(self._gaps)
        allowed += 1e-6 * (self._own_magnitudes @ np.abs(change))
        return bool((np.abs(self._gaps - self._matrix @ change) <= allowed).all())

    def _try(self, drift: Vector) -> tuple[Vector, Vector, bool]:
        matrix, step, change = self._echelon.matrix, np.zeros(self._rhs.size), drift
        for attempt in range(4):
            gaps = self._rhs - matrix @ change
            terms = self._magnitudes @ np.abs(change)
            accuracy = 1e-6 * np.abs(self._rhs) + 1e-9 * terms
            if (np.abs(gaps) <= accuracy).all():
                return step, change, True
            if attempt < 3:
                more = self._system.solve(gaps, accuracy)
                step, change = step + more, change + self._curvature * (matrix.T @ more)
        return step, change, False
