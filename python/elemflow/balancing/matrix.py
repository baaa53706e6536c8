"""The public `balance_matrix` function: a table with row and column totals."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import Bounds, LinearConstraint

from elemflow.balancing.deviations import standard_deviations
from elemflow.balancing.messages import CONVERGED
from elemflow.balancing.problem import Objective, Vector, ratio, read_problem, scaled
from elemflow.balancing.result import BalanceResult
from elemflow.balancing.solve import balance, check_limits
from elemflow.balancing.table import Table

# Newton's method costs about as much as this many sweeps.
MAX_SWEEPS = 300


def balance_matrix(
    matrix: Any,
    row_totals: ArrayLike,
    column_totals: ArrayLike,
    *,
    objective: Objective = "entropy",
    variance: ArrayLike | None = None,
    constraint_variance: ArrayLike | None = None,
    bounds: Bounds | None = None,
    tol: float = 1e-9,
    max_iter: int = 500,
    start: BalanceResult | None = None,
) -> BalanceResult:
    """Adjust a table as little as possible so that it has the given row and column totals.

    By default this is RAS, or GRAS where cells are negative. The options are those of `balance`.

    Args:
        matrix: An array, a DataFrame, or a sparse matrix, of which only the stored cells move.
        row_totals: One per row. A Series is matched to a DataFrame by label.
        column_totals: One per column, likewise.
        variance: One number, or a table like `matrix`. So are the limits in `bounds`.
        constraint_variance: One number, or one per row followed by one per column.

    Returns:
        The result, whose `x` and `standard_deviations()` have the type and labels of `matrix`.
        Its constraints are the row totals followed by the column totals.
    """
    check_limits(tol, max_iter)
    table = Table(matrix)
    rows = table.read_totals("row_totals", row_totals, 0)
    columns = table.read_totals("column_totals", column_totals, 1)
    options = (variance, constraint_variance, bounds, start)
    if objective == "entropy" and all(o is None for o in options) and not table.has_negatives:
        with np.errstate(all="ignore"):
            result = _scale(table, rows, columns, tol, min(max_iter, MAX_SWEEPS))
        if result is not None:
            return result

    if isinstance(bounds, Bounds):
        limits = table.read_cells("bounds.lb", bounds.lb), table.read_cells("bounds.ub", bounds.ub)
        bounds = Bounds(*limits)
    totals = np.concatenate([rows, columns])
    result = balance(
        table.cells,
        LinearConstraint(table.sums(), totals, totals),
        objective=objective,
        variance=None if variance is None else table.read_cells("variance", variance),
        constraint_variance=constraint_variance,
        bounds=bounds,
        tol=tol,
        max_iter=max_iter,
        start=start,
        constraint_names=table.names(0) + table.names(1),
    )
    message = result.message
    is_uneven = abs(rows.sum() - columns.sum()) > tol * np.abs(totals).sum()
    if not result.success and is_uneven and constraint_variance is None:
        message += (
            f" The row totals sum to {rows.sum():.12g}, but the column totals to "
            f"{columns.sum():.12g}."
        )
    return replace(
        result,
        x=table.like_input(result.x),
        message=message,
        _deviations=partial(_as_table, table, result._deviations),
    )


def _scale(
    table: Table, rows: Vector, columns: Vector, tol: float, max_sweeps: int
) -> BalanceResult | None:
    """RAS by two products a sweep. Gives up, returning None, once it is clearly too slow."""
    totals = np.concatenate([rows, columns])
    if totals.min(initial=0) < 0:
        return None
    values, transpose = table.values, table.values.T
    row_sums, earlier_miss = values @ (1.0 * (columns > 0)), np.inf
    for sweep in range(1, max_sweeps + 1):
        row_factors = ratio(rows, row_sums)
        column_factors = ratio(columns, transpose @ row_factors)
        row_sums = values @ column_factors
        miss = ratio(np.abs(row_factors * row_sums - rows), rows).max(initial=0)
        if miss <= tol / 2:
            break
        if sweep % 10 == 0:
            if not miss * (miss / earlier_miss) ** ((max_sweeps - sweep) / 10) <= tol:
                return None
            earlier_miss = miss
    else:
        return None

    if table.is_sparse:
        balanced = scaled(values, row_factors, column_factors)
    else:
        balanced = values * row_factors[:, None]
        balanced *= column_factors
    sums = np.concatenate([balanced @ np.ones(columns.size), balanced.T @ np.ones(rows.size)])
    residuals = ratio(np.abs(sums - totals), np.maximum(sums, totals))
    if not (residuals <= tol).all():
        return None
    cells = balanced.data if table.is_sparse else balanced.ravel()
    factors = np.concatenate([row_factors, column_factors])
    multipliers = np.log(np.where(factors > 0, factors, 1))
    return BalanceResult(
        x=table.like_input(cells),
        status="converged",
        message=CONVERGED,
        nit=sweep,
        residuals=residuals,
        max_residual=float(residuals.max(initial=0)),
        conflicts=np.zeros(0, dtype=np.intp),
        undetermined=np.zeros(0, dtype=np.intp),
        multipliers=multipliers,
        _names=None,
        _deviations=partial(_scaled_deviations, table, cells, totals, multipliers),
    )


def _as_table(table: Table, deviations: Callable[[], Vector]) -> Any:
    return table.like_input(deviations())


def _scaled_deviations(table: Table, cells: Vector, totals: Vector, multipliers: Vector) -> Any:
    # At the default variance |x0|, the linearised variance is |x|: the prior is not needed.
    constraints = LinearConstraint(table.sums(), totals, totals)
    problem = read_problem(cells, constraints, "entropy", None, None, None)
    return table.like_input(standard_deviations(problem, cells, multipliers))
