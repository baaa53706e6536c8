"""Rebalance the rest of the world around one country's fixed cells (SNAC, appendix 4)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint

from elemflow.balancing import balance
from elemflow.errors import InputError
from elemflow.footprints.system import Floats, Mask, Positions, ratio

# Beyond this many cells the smallest keep their values, which bounds time and memory.
MAX_ADJUSTED_CELLS = 3_000_000


@dataclass(frozen=True)
class Rebalanced:
    """The foreign block, its output, and the share of its value in cells that were held."""

    cells: sparse.csr_array
    output: Floats
    held_share: float


def rebalance(
    cells: sparse.csr_array,
    sectors: pd.MultiIndex,
    output: Floats,
    value_added: Floats,
    *,
    sold: Floats,
    bought: Floats,
    gdp: float,
    is_stock: Mask,
) -> Rebalanced:
    """Change cells, output and value added by least squares, each weighted by one over its size.

    Only stock changes, and values that were negative before, may be negative.

    Args:
        cells: Foreign sectors by foreign users: these sectors, then categories of final demand.
        sectors: Labels of the rows, for messages.
        output: Of each sector, as it was.
        value_added: Of each sector, as it was.
        sold: Each sector's fixed deliveries to the country.
        bought: Each sector's fixed inputs from the country.
        gdp: What the value added of these sectors must sum to.
        is_stock: The users that are stock changes.
    """
    size = len(output)
    chosen = _largest(cells, output)
    rows = np.searchsorted(cells.indptr, chosen, side="right") - 1
    columns = cells.indices[chosen]
    held = cells.copy()
    held.data[chosen] = 0
    held_share = float(ratio(np.abs(held.data).sum(), np.abs(cells.data).sum()))

    identity = sparse.eye_array(size)
    matrix = sparse.block_array(
        [
            [_sums(rows, size), -identity, None],
            [_sums(columns, cells.shape[1])[:size], -identity, identity],
            [None, None, sparse.csr_array(np.ones((1, size)))],
        ],
        format="csr",
    )
    targets = np.concatenate([-sold - held.sum(axis=1), -bought - held.sum(axis=0)[:size], [gdp]])
    prior = np.concatenate([cells.data[chosen], output, value_added])
    may_be_negative = (prior < 0) | np.pad(is_stock[columns], (0, 2 * size))
    labels = [": ".join(sector) for sector in sectors]
    result = balance(
        prior,
        LinearConstraint(matrix, targets, targets),
        objective="quadratic",
        variance=np.abs(prior),
        bounds=Bounds(np.where(may_be_negative, -np.inf, 0), np.inf),
        tol=1e-11,
        constraint_names=[
            *(f"sales of '{label}'" for label in labels),
            *(f"inputs of '{label}'" for label in labels),
            "world GDP",
        ],
    )
    if not result.success:
        raise InputError(
            f"The rest of the world cannot be rebalanced around the national table. "
            f"{result.message} Check the national table's unit and its trade with these sectors."
        )
    held.data[chosen] = result.x[: len(chosen)]
    return Rebalanced(held, result.x[len(chosen) : len(chosen) + size], held_share)


def _largest(cells: sparse.csr_array, output: Floats) -> Positions:
    """Return the stored cells that weigh most in their row or in their column."""
    if cells.nnz <= MAX_ADJUSTED_CELLS:
        return np.arange(cells.nnz)
    column_sizes = np.abs(cells.sum(axis=0)).astype(np.float32)
    row_sizes = np.repeat(np.abs(output).astype(np.float32), np.diff(cells.indptr))
    with np.errstate(divide="ignore", invalid="ignore"):
        weight = np.abs(cells.data, dtype=np.float32)
        weight /= np.minimum(row_sizes, column_sizes[cells.indices], out=row_sizes)
    threshold = np.partition(weight, -MAX_ADJUSTED_CELLS)[-MAX_ADJUSTED_CELLS]
    return np.flatnonzero(weight >= threshold)


def _sums(lines: np.ndarray, count: int) -> sparse.csr_array:
    """Return the matrix that sums each cell into its row or column."""
    starts = np.arange(len(lines) + 1, dtype=np.int32)
    by_cell = (np.ones(len(lines)), lines.astype(np.int32), starts)
    return sparse.csc_array(by_cell, shape=(count, len(lines))).tocsr()
