"""Solves with I - A, without ever forming its inverse."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.linalg import get_lapack_funcs

from elemflow.errors import InputError
from elemflow.footprints.system import Floats, Positions, list_labels, ratio

# The error that refinement may leave, relative to the largest value of a solution.
TOLERANCE = 1e-11
# A residual this small is rounding, which no further step removes.
_EXACT = 1e-14
_MAX_REFINEMENTS = 12
_ROWS_PER_BLOCK = 256
# Below this density the sparse product is faster than making blocks dense for BLAS.
_DENSE_FROM = 0.03
# Products of smaller cells fall into single precision's denormal range, which is slow.
_NEGLIGIBLE_CELL = 1e-15
# Rounds of production per unit of demand that only a closed loop reaches.
_MAX_ROUNDS = {np.float32: 1e5, np.float64: 1e11}


class UnsolvableError(InputError):
    """The system is singular or unproductive. `positions` are the sectors to blame."""

    def __init__(self, message: str, positions: Positions | None = None) -> None:
        super().__init__(message)
        self.positions = np.array([], dtype=np.intp) if positions is None else positions


class Leontief:
    """A factorisation of I - A, where A is `flows` per unit of `output`.

    The matrix factorised is I - flows / output by row. It is similar to I - A but free of
    units, so single precision serves even where tonnes stand beside euros. Every solution is
    refined in double precision; where that stalls, so is the factorisation.

    Sectors with an output of zero take no part, and their results are zero.
    """

    def __init__(self, flows: sparse.csr_array, output: Floats, sectors: pd.Index) -> None:
        self._size = len(output)
        self._active = np.flatnonzero(output)
        self._flows = flows
        self._output = output[self._active]
        self._sectors = sectors[self._active]
        if len(self._active):
            self._factorise(np.float32)
            self._refuse_unproductive()

    def output_for(self, demand: Floats) -> Floats:
        """Return the output needed for each column of `demand` (sectors by cases)."""
        scale = self._output[:, None]
        return self._spread(scale * self._solve(demand[self._active] / scale, transposed=False))

    def multipliers(self, totals: Floats) -> Floats:
        """Return each row of `totals` (stressors by sectors) per unit of final demand."""
        solution = self._solve(totals.T[self._active], transposed=True)
        return self._spread(solution / self._output[:, None]).T

    def _spread(self, values: Floats) -> Floats:
        result = np.zeros((self._size, values.shape[1]))
        result[self._active] = values
        return result

    def _blocks(self) -> Iterator[tuple[slice, Floats]]:
        """Yield the active rows of the flows a few at a time, dense, with all columns."""
        buffer = np.empty((_ROWS_PER_BLOCK, self._size))
        for start in range(0, len(self._active), _ROWS_PER_BLOCK):
            rows = slice(start, start + _ROWS_PER_BLOCK)
            block = self._flows[self._active[rows]]
            yield rows, block.toarray(out=buffer[: block.shape[0]])

    def _factorise(self, precision: type[np.float32] | type[np.float64]) -> None:
        size = len(self._active)
        self._precision = precision
        self._lu = matrix = np.empty((size, size), dtype=precision)
        for rows, block in self._blocks():
            cells = block if size == self._size else block.take(self._active, axis=1)
            np.divide(cells, -self._output[rows, None], out=matrix[rows], casting="same_kind")
            matrix[rows] *= np.abs(matrix[rows]) > _NEGLIGIBLE_CELL
        matrix[np.diag_indices(size)] += 1
        # LAPACK reads rows as columns: this factorises the transpose, in place.
        factorise = get_lapack_funcs("getrf", dtype=precision)
        self._lu, self._pivots, _ = factorise(matrix.T, overwrite_a=True)
        # A zero pivot would give NaN everywhere; a tiny one points at the closed loop.
        zero = np.flatnonzero(self._lu.diagonal() == 0)
        self._lu[zero, zero] = np.finfo(precision).eps

    def _approximate(self, right: Floats, transposed: bool) -> Floats:
        scale = np.abs(right).max(axis=0)
        scaled = ratio(right, scale).astype(self._precision, order="F")
        substitute = get_lapack_funcs("getrs", dtype=self._precision)
        solution, _ = substitute(self._lu, self._pivots, scaled, trans=int(not transposed))
        return np.ascontiguousarray(solution * scale)

    def _multiply(self, values: Floats, transposed: bool) -> Floats:
        """Multiply by the flows as shares of their row's output, in double precision."""
        scale = self._output[:, None]
        few_cells = self._flows.nnz < _DENSE_FROM * self._size**2 or values.shape[1] < 4
        if transposed and few_cells:
            return np.asarray(self._flows.T @ self._spread(values / scale))[self._active]
        if transposed:
            weights = (values / scale).T
            total = np.zeros((values.shape[1], self._size))
            for rows, block in self._blocks():
                total += weights[:, rows] @ block
            return total.T[self._active]
        spread = self._spread(values)
        if few_cells:
            return np.asarray(self._flows @ spread)[self._active] / scale
        return np.vstack([block @ spread for _, block in self._blocks()]) / scale

    def _solve(self, right: Floats, transposed: bool) -> Floats:
        if not right.size:
            return right
        solution = self._approximate(right, transposed)
        size = last_step = np.abs(solution).max(axis=0)
        for _ in range(_MAX_REFINEMENTS):
            residual = right - solution + self._multiply(solution, transposed)
            correction = self._approximate(residual, transposed)
            solution += correction
            # Steps shrink by a steady factor, so the next one is known without taking it.
            step = np.abs(correction).max(axis=0)
            is_settled = step * ratio(step, last_step) <= TOLERANCE * size
            if np.all(is_settled | (np.abs(residual).max(axis=0) <= _EXACT * size)):
                return solution
            last_step = step
        if self._precision is np.float64:
            raise self._refusal("singular")
        self._factorise(np.float64)
        return self._solve(right, transposed)

    def _rounds(self, transposed: bool = False) -> Floats:
        """Return each sector's mean number of steps to final demand, if that is finite."""
        return self._approximate(np.ones((len(self._active), 1)), transposed)[:, 0]

    def _refuse_unproductive(self) -> None:
        rounds = self._rounds()
        if not np.abs(rounds).max() < _MAX_ROUNDS[self._precision]:
            if self._precision is np.float64:
                raise self._refusal("singular")
            self._factorise(np.float64)
            return self._refuse_unproductive()
        # Without by-products, any negative figure proves the system unproductive. With them,
        # the proof is a group whose positive flows return more than it puts in.
        suspects = np.flatnonzero(rounds < 0)
        cells = self._active[suspects]
        among = self._flows[cells][:, cells].maximum(0)
        weights = -rounds[suspects]
        while weights.any():
            falls_short = among @ weights < weights * self._output[suspects]
            if not falls_short.any():
                raise self._refusal("unproductive", suspects[weights > 0])
            weights[falls_short] = 0

    def _refusal(self, kind: str, suspects: Positions | None = None) -> UnsolvableError:
        # Suppliers of a bad loop blow up in one direction and its buyers in the other;
        # only its members do in both.
        blame = np.nan_to_num(np.abs(self._rounds() * self._rounds(transposed=True)))
        suspects = np.arange(len(blame)) if suspects is None else suspects
        ranked = suspects[np.argsort(-blame[suspects], kind="stable")]
        culprits = ranked[blame[ranked] >= 0.01 * blame[ranked[0]]]
        amount = "all" if kind == "singular" else "more than all"
        return UnsolvableError(
            f"The input-output system is {kind}: {list_labels(self._sectors[culprits])} use up "
            f"{amount} of their own output, so nothing is left for final demand. "
            "Check these sectors' inputs, final demand and units.",
            self._active[culprits],
        )


def output_from_coefficients(
    coefficients: sparse.csr_array, demand: Floats, sectors: pd.Index
) -> Floats:
    """Return the output that meets `demand`, for a table published as coefficients."""
    solver = Leontief(coefficients, np.ones(len(demand)), sectors)
    output = solver.output_for(demand[:, None])[:, 0]
    # A sector that nobody buys from has no output at all, not a rounding error's worth.
    has_buyers = (demand != 0) | (abs(coefficients).sum(axis=1) > 0)
    return np.where(has_buyers, output, 0.0)
