"""Recombine constraints so that each has a dominant unknown of its own.

Two constraints that share one very uncertain value look alike to the normal equations, and what
their difference says about the other values is lost in rounding. Gaussian elimination forms that
difference exactly. Each round takes many independent pivots at once, as sparse products.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from elemflow.balancing.problem import Indices, Vector, largest_by, scaled

# A pivot is at least this share of the largest weighted entry in its row and in its column.
PIVOT_SHARE = 0.25
CANCELLED = 1e-12


@dataclass(frozen=True)
class Echelon:
    """`matrix = transform @ original`. Its first rows have their pivots in columns `pivots`."""

    matrix: sparse.csr_array
    transform: sparse.csr_array
    pivots: Indices

    def substitute(self, sums: sparse.csr_array) -> sparse.csr_array:
        """Rewrite each row of `sums` without the pivots' unknowns, by the rows that define them."""
        count = self.pivots.size
        definitions = self.matrix[:count]
        definitions = scaled(definitions, 1 / definitions[:, self.pivots].diagonal())
        while (factors := sums[:, self.pivots]).nnz:
            sums = _subtract(sums, factors, definitions)
        return sums


def eliminate(
    matrix: sparse.csr_array, row_weights: Vector, weights: Vector, max_work: float = np.inf
) -> Echelon:
    """Eliminate the unknowns of positive weight, heaviest first, by rook pivoting.

    `max_work` limits the entries visited; the rows that are left by then stay as they are.
    """
    rows, columns = matrix.shape
    rest = sparse.hstack([matrix, sparse.eye_array(rows, format="csr")], format="csr")
    weights = np.append(weights, np.zeros(rows))
    done, pivots, work = [], [np.zeros(0, dtype=np.intp)], 0
    rng = np.random.default_rng(0)
    while rest.shape[0] and (work := work + rest.nnz) <= max_work:
        pivot_rows, pivot_columns, entries = _choose_pivots(rest, row_weights, weights, rng)
        if not pivot_rows.size:
            break
        is_left = np.ones(rest.shape[0], dtype=bool)
        is_left[pivot_rows] = False
        chosen, rest, row_weights = rest[pivot_rows], rest[is_left], row_weights[is_left]
        done.append(chosen)
        pivots.append(pivot_columns)
        factors = scaled(rest[:, pivot_columns], columns=1 / entries)
        if factors.nnz:
            work += np.diff(chosen.indptr)[factors.indices].sum()
            if work > max_work:
                pivots.pop()
                break
            rest = _subtract(rest, factors, chosen)
    both = sparse.vstack([*done, rest], format="csr")
    return Echelon(both[:, :columns], both[:, columns:], np.concatenate(pivots))


def _choose_pivots(
    matrix: sparse.csr_array, row_weights: Vector, weights: Vector, rng: np.random.Generator
) -> tuple[Indices, Indices, Vector]:
    """Return pivots of which none has an entry in another's column, preferring short rows."""
    (rows, columns), counts = matrix.shape, np.diff(matrix.indptr)
    row, column = np.repeat(np.arange(rows), counts), matrix.indices
    heft = np.abs(matrix.data) * row_weights[row] * weights[column]
    rival = np.maximum(largest_by(row, heft, rows)[row], largest_by(column, heft, columns)[column])
    cells = np.flatnonzero((heft > 0) & (heft >= PIVOT_SHARE * rival))
    cells = cells[np.argsort(np.bincount(column, minlength=columns)[column[cells]], kind="stable")]
    cells = cells[np.unique(row[cells], return_index=True)[1]]

    priority = np.zeros(rows)
    priority[row[cells]] = 1 / (counts[row[cells]] * (1 + rng.random(cells.size)))
    claim = largest_by(column[cells], priority[row[cells]], columns)
    wins = priority[row[cells]] >= np.maximum(
        largest_by(column, priority[row], columns)[column[cells]],
        largest_by(row, claim[column], rows)[row[cells]],
    )
    cells = cells[wins]
    return row[cells], column[cells].astype(np.intp), matrix.data[cells]


def _subtract(
    matrix: sparse.csr_array, factors: sparse.csr_array, rows: sparse.csr_array
) -> sparse.csr_array:
    """Return `matrix - factors @ rows`, with an exact zero wherever the terms cancel."""
    matrix, update = matrix.sorted_indices(), (factors @ rows).sorted_indices()
    difference = matrix - update
    noise = CANCELLED * (abs(factors) @ abs(rows)).sorted_indices()
    return sparse.csr_array(difference.multiply(abs(difference) > noise))
