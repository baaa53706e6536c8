"""Check a caller's arguments and put them in the one form that the solvers use."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint

Vector: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
Indices: TypeAlias = NDArray[np.intp]
Objective: TypeAlias = Literal["entropy", "quadratic", "absolute"]

OBJECTIVES = ("entropy", "quadratic", "absolute")


@dataclass(frozen=True)
class Problem:
    """Find x near `prior` with `row_lower <= matrix @ x <= row_upper` and `lower <= x <= upper`.

    `lower` and `upper` include what the objective implies: signs, zeros and fixed values.
    """

    objective: Objective
    prior: Vector
    variance: Vector
    lower: Vector
    upper: Vector
    matrix: sparse.csr_array
    row_lower: Vector
    row_upper: Vector
    row_variance: Vector

    @cached_property
    def magnitudes(self) -> sparse.csr_array:
        if self.matrix.data.min(initial=0) >= 0:
            return self.matrix
        return with_entries(self.matrix, np.abs(self.matrix.data))

    @property
    def is_hard(self) -> Mask:
        return self.row_variance == 0

    def residuals(self, x: Vector) -> Vector:
        """Return each constraint's miss, as a share of the size of its own terms and limit."""
        totals = self.matrix @ x
        limits = np.clip(totals, self.row_lower, self.row_upper)
        sizes = np.maximum(self.magnitudes @ np.abs(x), np.abs(limits))
        return ratio(np.abs(totals - limits), sizes)


@dataclass(frozen=True)
class Attempt:
    """Where a solver stopped. A positive multiplier pushes its constraint's total upwards."""

    x: Vector
    multipliers: Vector
    nit: int
    is_optimal: bool = False
    conflicts: Indices = field(default_factory=lambda: np.zeros(0, dtype=np.intp))


def with_entries(matrix: sparse.csr_array, entries: Vector) -> sparse.csr_array:
    """Return a matrix of other entries that shares the index arrays of `matrix`."""
    return sparse.csr_array((entries, matrix.indices, matrix.indptr), shape=matrix.shape)


def scaled(
    matrix: sparse.csr_array, rows: Vector | None = None, columns: Vector | None = None
) -> sparse.csr_array:
    """Multiply each row and each column by its factor."""
    entries = matrix.data
    if rows is not None:
        entries = entries * np.repeat(rows, np.diff(matrix.indptr))
    if columns is not None:
        entries = entries * columns.take(matrix.indices)
    return with_entries(matrix, entries)


def largest_by(groups: Indices, values: Vector, count: int) -> Vector:
    """Return the largest of each group's non-negative values, or 0 for an empty group."""
    largest = np.zeros(count)
    np.maximum.at(largest, groups, values)
    return largest


def ratio(numerator: Vector, denominator: Vector) -> Vector:
    """Divide, giving 0 where the denominator is 0."""
    out = np.zeros(np.shape(denominator))
    return np.divide(numerator, denominator, out=out, where=denominator != 0)


def read_problem(
    prior: ArrayLike,
    constraints: LinearConstraint | Sequence[LinearConstraint],
    objective: Objective,
    variance: ArrayLike | None,
    constraint_variance: ArrayLike | None,
    bounds: Bounds | None,
) -> Problem:
    """Validate the arguments of `balance`; each error names the argument and the entry."""
    if objective not in OBJECTIVES:
        raise ValueError(f"objective must be one of {', '.join(OBJECTIVES)}, not {objective!r}.")
    values = as_floats("prior", prior).copy()
    if values.ndim != 1:
        raise ValueError(
            f"prior must be one-dimensional, but has shape {values.shape}. "
            "Flatten it, or use balance_matrix for a table with row and column totals."
        )
    refuse("prior", values, ~np.isfinite(values), "must be finite")
    matrix, row_lower, row_upper = _read_constraints(constraints, values.size)

    if variance is None:
        variances = np.ones_like(values) if objective == "absolute" else np.abs(values)
    else:
        variances = _read_variance("variance", variance, values.size, "value of prior")
    if objective == "entropy":
        rule = "can be infinite only with the quadratic and absolute objectives"
        refuse("variance", variances, np.isinf(variances), rule)

    row_variance = np.zeros(row_lower.size)
    if constraint_variance is not None:
        row_variance = _read_variance(
            "constraint_variance", constraint_variance, row_lower.size, "constraint"
        )
    # A constraint of infinite variance says nothing.
    row_lower[np.isinf(row_variance)], row_upper[np.isinf(row_variance)] = -np.inf, np.inf
    row_variance[np.isinf(row_variance)] = 0
    lower, upper = _read_bounds(bounds, values, variances, objective)
    return Problem(
        objective, values, variances, lower, upper, matrix, row_lower, row_upper, row_variance
    )


def as_floats(name: str, values: Any) -> Vector:
    """Convert to a float array; masked entries become NaN, so that they are refused too."""
    if sparse.issparse(values):
        values = values.toarray()
    try:
        if np.iscomplexobj(values):
            raise TypeError("it holds complex numbers")
        if np.ma.isMaskedArray(values):
            values = np.ma.filled(values.astype(np.float64), np.nan)
        return np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be an array of real numbers: {error}.") from error


def refuse(name: str, values: Vector, is_bad: Mask, rule: str) -> None:
    """Raise an error that shows the first bad entry, if there is one."""
    if is_bad.any():
        first = np.unravel_index(np.argmax(is_bad), is_bad.shape)
        count = np.count_nonzero(is_bad)
        others = f" (and {count - 1} more)" if count > 1 else ""
        value = "NaN" if np.isnan(values[first]) else f"{values[first]:g}"
        raise ValueError(f"{name} {rule}, but entry {list(map(int, first))} is {value}{others}.")


def read_vector(name: str, values: ArrayLike, size: int, per: str) -> Vector:
    vector = as_floats(name, values)
    if vector.shape not in ((), (size,)):
        raise ValueError(
            f"{name} must be one number, or one per {per} ({size}), but has shape {vector.shape}."
        )
    vector = np.full(size, vector)
    refuse(name, vector, np.isnan(vector), "must be a number")
    return vector


def _read_variance(name: str, values: ArrayLike, size: int, per: str) -> Vector:
    vector = read_vector(name, values, size, per)
    refuse(name, vector, vector < 0, "must not be negative")
    return vector


def _read_limits(name: str, limits: Any, size: int, per: str) -> tuple[Vector, Vector]:
    # SciPy stores a scalar limit as an array of one entry.
    lower = read_vector(f"{name}.lb", np.squeeze(limits.lb), size, per)
    upper = read_vector(f"{name}.ub", np.squeeze(limits.ub), size, per)
    refuse(f"{name}.lb", lower, lower > upper, f"must not exceed {name}.ub")
    refuse(f"{name}.lb", lower, lower == np.inf, "must be below infinity")
    refuse(f"{name}.ub", upper, upper == -np.inf, "must be above minus infinity")
    return lower, upper


def _read_constraints(
    constraints: LinearConstraint | Sequence[LinearConstraint], size: int
) -> tuple[sparse.csr_array, Vector, Vector]:
    if isinstance(constraints, list | tuple):
        named = {f"constraints[{i}]": part for i, part in enumerate(constraints)}
    else:
        named = {"constraints": constraints}
    parts = [_read_constraint(name, part, size) for name, part in named.items()]
    if not parts:
        return sparse.csr_array((0, size)), np.zeros(0), np.zeros(0)
    if len(parts) == 1:
        return parts[0]
    matrices, lowers, uppers = zip(*parts, strict=True)
    return sparse.vstack(matrices, format="csr"), np.concatenate(lowers), np.concatenate(uppers)


def _read_constraint(
    name: str, constraint: Any, size: int
) -> tuple[sparse.csr_array, Vector, Vector]:
    if not isinstance(constraint, LinearConstraint):
        raise TypeError(
            f"{name} must be a scipy.optimize.LinearConstraint, not {type(constraint).__name__}. "
            "For A @ x = b, pass LinearConstraint(A, b, b)."
        )
    matrix = sparse.csr_array(constraint.A)
    if matrix.ndim != 2 or matrix.shape[1] != size:
        raise ValueError(
            f"{name}.A has shape {matrix.shape}, but needs one column per value of prior ({size})."
        )
    # The copy keeps the caller's matrix intact; 32-bit indices make every product faster.
    index = np.int32 if max(matrix.nnz, *matrix.shape) < 2**31 else np.int64
    entries = as_floats(f"{name}.A", matrix.data).copy()
    matrix = sparse.csr_array(
        (entries, matrix.indices.astype(index), matrix.indptr.astype(index)), shape=matrix.shape
    )
    matrix.sum_duplicates()
    if not matrix.data.all():
        matrix.eliminate_zeros()
    if not np.isfinite(matrix.data).all():
        cells = matrix.tocoo()
        first = np.argmin(np.isfinite(cells.data))
        raise ValueError(
            f"{name}.A must be finite, but entry [{cells.row[first]}, {cells.col[first]}] "
            "is NaN or infinite."
        )
    return matrix, *_read_limits(name, constraint, matrix.shape[0], "row of A")


def _read_bounds(
    bounds: Bounds | None, prior: Vector, variance: Vector, objective: Objective
) -> tuple[Vector, Vector]:
    """Narrow the bounds by signs and fixed values; where these clash, lower exceeds upper."""
    if bounds is None:
        lower, upper = np.full(prior.size, -np.inf), np.full(prior.size, np.inf)
    elif isinstance(bounds, Bounds):
        lower, upper = _read_limits("bounds", bounds, prior.size, "value of prior")
    else:
        raise TypeError(f"bounds must be a scipy.optimize.Bounds, not {type(bounds).__name__}.")
    if objective == "entropy":
        np.maximum(lower, 0, out=lower, where=prior >= 0)
        np.minimum(upper, 0, out=upper, where=prior <= 0)
    np.maximum(lower, prior, out=lower, where=variance == 0)
    np.minimum(upper, prior, out=upper, where=variance == 0)
    return lower, upper
