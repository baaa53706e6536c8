"""A two-way table as a vector of cells, and back: arrays, sparse matrices and DataFrames."""

from collections import Counter
from typing import Any

import numpy as np
from scipy import sparse

from elemflow.balancing.problem import Vector, as_floats, refuse, with_entries


class Table:
    """The cells of a sparse matrix are those that it stores. pandas is known only by its labels."""

    def __init__(self, matrix: Any) -> None:
        self._type = type(matrix)
        self._axes = matrix.axes if _is_labelled(matrix) else None
        self.is_sparse = sparse.issparse(matrix)
        if self.is_sparse:
            self.values = sparse.csr_array(matrix, copy=True)
            self.values.data = as_floats("matrix", self.values.data)
            self.values.sum_duplicates()
        else:
            self.values = as_floats("matrix", matrix)
        if self.values.ndim != 2:
            raise ValueError(f"matrix must be two-dimensional, but has shape {self.values.shape}.")
        self.shape: tuple[int, int] = self.values.shape
        cells = self.values.data if self.is_sparse else self.values
        self.has_negatives = bool(cells.min(initial=0) < 0)
        if not np.isfinite(cells.sum()):
            rows, columns = self.positions()
            first = np.argmin(np.isfinite(self.cells))
            raise ValueError(
                f"matrix must be finite, but the cell in {self.names(0)[rows[first]]}, "
                f"{self.names(1)[columns[first]]} is NaN or infinite. Write 0 for an empty cell."
            )

    @property
    def cells(self) -> Vector:
        return self.values.data if self.is_sparse else self.values.ravel()

    def positions(self) -> tuple[Any, Any]:
        """Return the row and the column of each cell."""
        if self.is_sparse:
            rows = np.repeat(np.arange(self.shape[0]), np.diff(self.values.indptr))
            return rows, self.values.indices
        return np.divmod(np.arange(self.values.size), max(self.shape[1], 1))

    def names(self, axis: int) -> list[str]:
        word = ("row", "column")[axis]
        labels = range(self.shape[axis]) if self._axes is None else self._axes[axis].tolist()
        return [f"{word} {label!r}" for label in labels]

    def sums(self) -> sparse.csr_array:
        """Return the matrix that sums the cells to the row totals, then the column totals."""
        rows, columns = self.positions()
        totals = np.column_stack([rows, self.shape[0] + columns]).ravel()
        return sparse.csc_array(
            (np.ones(totals.size), totals, np.arange(0, totals.size + 1, 2)),
            shape=(sum(self.shape), rows.size),
        ).tocsr()

    def read_totals(self, name: str, totals: Any, axis: int) -> Vector:
        if self._axes is not None and _is_labelled(totals):
            totals = totals.iloc[self._order(name, totals.axes[0], axis)]
        vector = as_floats(name, totals)
        if vector.ndim == 2 and 1 in vector.shape:
            vector = vector.ravel()
        if vector.shape != (self.shape[axis],):
            raise ValueError(
                f"{name} must have one number per {('row', 'column')[axis]} of matrix "
                f"({self.shape[axis]}), but has shape {vector.shape}."
            )
        refuse(name, vector, ~np.isfinite(vector), "must be finite")
        return vector

    def read_cells(self, name: str, values: Any) -> Any:
        """Turn one number, or a table like this one, into one number per cell."""
        if self._axes is not None and _is_labelled(values) and values.ndim == 2:
            values = values.iloc[tuple(self._order(name, values.axes[a], a) for a in (0, 1))]
        values = sparse.csr_array(values) if sparse.issparse(values) else as_floats(name, values)
        if values.shape in ((), (1,)):
            return values.item()
        if values.shape != self.shape:
            raise ValueError(
                f"{name} must be one number, or have the shape of matrix {self.shape}, "
                f"but has shape {values.shape}."
            )
        return values[self.positions()]

    def like_input(self, cells: Vector) -> Any:
        if self.is_sparse:
            return self._type(with_entries(self.values, cells), copy=True)
        values = cells.reshape(self.shape)
        return values if self._axes is None else self._type(values, *self._axes, copy=False)

    def _order(self, name: str, labels: Any, axis: int) -> Any:
        """Return where each of the table's labels stands among `labels`."""
        assert self._axes is not None
        own = self._axes[axis]
        if own.equals(labels):
            return slice(None)
        faults = {
            "missing": own[~own.isin(labels)].tolist(),
            "not in matrix": labels[~labels.isin(own)].tolist(),
            "repeated": [label for label, n in Counter([*own, *labels]).items() if n > 2],
        }
        if any(faults.values()):
            found = "; ".join(f"{fault}: {which[:10]}" for fault, which in faults.items() if which)
            raise ValueError(
                f"The labels of {name} must match the {('rows', 'columns')[axis]} of matrix "
                f"({found}). Correct them, or pass an array to match by position."
            )
        return labels.get_indexer(own)


def _is_labelled(values: Any) -> bool:
    return hasattr(values, "iloc") and hasattr(values, "axes")
