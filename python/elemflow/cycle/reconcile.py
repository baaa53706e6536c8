"""Solve a batch of cycles as one block-diagonal problem.

With flows x ≥ 0, trade fixed and every node balanced, each cycle minimises

    Σ (miss of a piece of evidence / its standard deviation)² + Σ price × x.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint

from elemflow.balancing import balance
from elemflow.cycle.evidence import Equations, Parameters, write_equations
from elemflow.cycle.graph import Graph
from elemflow.cycle.runs import Runs
from elemflow.uncertainty import Floats

PASSES = 3
_RUNS_AT_ONCE = 128
# In units of a cycle's size. It settles flows that no evidence holds, and moves no others.
_FREE_VARIANCE = 1e3
_NOISE = 1e-11


class UnsolvedError(Exception):
    """`run` has no solution; `slots` are those of its statements that cannot hold together."""

    def __init__(self, run: int, slots: list[int], message: str) -> None:
        super().__init__(message)
        self.run, self.slots = run, slots


@dataclass(frozen=True)
class Reconciled:
    """`tonnes[run, flow]` solves `equations`, which were written around `guess`."""

    tonnes: Floats
    guess: Floats
    equations: Equations


def reconcile(
    graph: Graph, runs: Runs, parameters: Parameters, guess: Floats | None = None
) -> Reconciled:
    """Solve once around `guess`. Without one, each of three passes is the guess of the next."""
    for _ in range(PASSES - 1 if guess is None else 0):
        guess = _solve(graph, runs, write_equations(graph, runs, guess, parameters))
    assert guess is not None
    equations = write_equations(graph, runs, guess, parameters)
    return Reconciled(_solve(graph, runs, equations), guess, equations)


def _solve(graph: Graph, runs: Runs, equations: Equations) -> Floats:
    size, (n_runs, n_flows) = equations.size_tonnes[:, None], runs.trade_tonnes.shape
    rows = []
    for item in equations.evidence:
        terms = item.held - item.expected
        if item.sd_below is None:
            rows.append((terms, item.low, item.high, item.sd))
            continue
        is_split = item.sd_below > item.sd
        rows.append((terms, np.where(is_split, -np.inf, item.low), item.high, item.sd))
        rows.append(
            (terms, np.where(is_split, item.low, -np.inf), np.inf, np.nan_to_num(item.sd_below))
        )
    rows += [(terms, 0.0, 0.0, 0.0) for terms in graph.balances]
    terms = np.stack([np.broadcast_to(row[0], (n_runs, n_flows)) for row in rows], axis=1)
    low, high, sd = (
        np.stack([np.broadcast_to(row[part], n_runs) for row in rows], axis=1) / size
        for part in (1, 2, 3)
    )
    # (x + a)² / v costs 2a / v for the first tonne.
    prior = np.where(
        graph.is_trade, runs.trade_tonnes / size, -equations.prices * size * _FREE_VARIANCE / 2
    )
    blocks = _Blocks(
        terms, low, high, sd, prior, equations.most_tonnes / size, graph.is_trade * 1.0
    )
    parts = np.array_split(np.arange(n_runs), -(-n_runs // _RUNS_AT_ONCE))
    solved = np.vstack([blocks.solve(part, runs.statements.row.shape[1]) for part in parts])
    return np.where(graph.is_trade, runs.trade_tonnes, np.where(solved > _NOISE, solved, 0) * size)


@dataclass(frozen=True)
class _Blocks:
    """The problems in units of their own size: `terms[run, row, flow]`, and so on."""

    terms: Floats
    low: Floats
    high: Floats
    sd: Floats
    prior: Floats
    most: Floats
    is_fixed: Floats

    def solve(self, runs: np.ndarray, n_slots: int) -> Floats:
        is_on = np.isfinite(self.low[runs]) | np.isfinite(self.high[runs])
        run_of_row, row_in_run = np.nonzero(is_on)
        terms = self.terms[runs][is_on]
        row, flow = np.nonzero(terms)
        n_flows = terms.shape[1]
        matrix = sparse.csr_array(
            (terms[row, flow], (row, run_of_row[row] * n_flows + flow)),
            shape=(len(terms), len(runs) * n_flows),
        )
        result = balance(
            self.prior[runs].ravel(),
            LinearConstraint(matrix, self.low[runs][is_on], self.high[runs][is_on]),
            objective="quadratic",
            variance=np.tile(_FREE_VARIANCE * (1 - self.is_fixed), len(runs)),
            constraint_variance=self.sd[runs][is_on] ** 2,
            bounds=Bounds(0, self.most[runs].ravel()),
        )
        if result.success:
            return np.asarray(result.x).reshape(len(runs), n_flows)
        if len(runs) > 1:
            return np.vstack([self.solve(half, n_slots) for half in np.array_split(runs, 2)])
        slots = row_in_run[result.conflicts]
        raise UnsolvedError(int(runs[0]), slots[slots < n_slots].tolist(), result.message)
