"""Solve a batch of cycles together.

With flows x ≥ 0, trade fixed and every node balanced, each cycle minimises

    Σ (miss of a piece of evidence / its standard deviation)² + Σ price × x.
"""

from dataclasses import dataclass

import numpy as np

from elemflow.balancing.batch import Batch, balance_batch
from elemflow.cycle.evidence import Equations, Parameters, write_equations
from elemflow.cycle.graph import Graph, Mask
from elemflow.cycle.runs import Runs
from elemflow.uncertainty import Floats

MAX_PASSES = 12
# A guess sets only weights and mixes, so it need not be close.
_SETTLED_SHARE = 0.02
# In units of a cycle's size. It settles flows that no evidence holds, and moves no others.
_FREE_VARIANCE = 1e3
_NOISE = 1e-10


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
    is_settled: Mask


def reconcile(
    graph: Graph, runs: Runs, parameters: Parameters, guess: Floats | None = None
) -> Reconciled:
    """Solve once around `guess`. Without one, go on until each solution is near its own guess."""
    if guess is not None:
        equations = write_equations(graph, runs, guess, parameters)
        return Reconciled(
            _solve(graph, runs, equations), guess, equations, np.ones(len(guess), bool)
        )
    guess = _solve(graph, runs, write_equations(graph, runs, None, parameters))
    tonnes, is_settled = guess.copy(), np.zeros(len(guess), bool)
    into_use = graph.flow("goods", "use")
    for number in range(MAX_PASSES):
        left = np.flatnonzero(~is_settled)
        if not left.size:
            break
        # Ever shorter steps end a swing between two solutions.
        guess[left] += (tonnes[left] - guess[left]) / max(number, 1) ** 0.7
        equations = write_equations(graph, runs[left], guess[left], parameters)
        tonnes[left] = _solve(graph, runs[left], equations)
        felt = tonnes[left] + tonnes[left, into_use, None] + 0.01 * equations.size_tonnes[:, None]
        is_settled[left] = (np.abs(tonnes[left] - guess[left]) <= _SETTLED_SHARE * felt).all(axis=1)
    return Reconciled(tonnes, guess, write_equations(graph, runs, guess, parameters), is_settled)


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
    is_used = (np.isfinite(low) | np.isfinite(high)).any(axis=0)
    is_open = ~graph.is_trade
    traded = (terms @ runs.trade_tonnes[..., None])[..., 0] / size
    # (x + a)² / v costs 2a / v for the first tonne.
    prior = (-equations.prices * size * _FREE_VARIANCE / 2)[:, is_open]
    solved, failures = balance_batch(
        Batch(
            prior=prior,
            variance=np.full(prior.shape, _FREE_VARIANCE),
            lower=np.zeros(prior.shape),
            upper=(equations.most_tonnes / size)[:, is_open],
            matrix=terms[:, is_used][..., is_open],
            row_lower=(low - traded)[:, is_used],
            row_upper=(high - traded)[:, is_used],
            row_variance=sd[:, is_used] ** 2,
        )
    )
    for run, result in failures.items():
        slots = np.flatnonzero(is_used)[result.conflicts]
        n_slots = runs.statements.row.shape[1]
        raise UnsolvedError(run, slots[slots < n_slots].tolist(), result.message)
    tonnes = runs.trade_tonnes.copy()
    tonnes[:, is_open] = np.where(solved > _NOISE, solved, 0) * size
    exchange = [graph.flow("use", "stock"), graph.flow("stock", "use")]
    tonnes[:, exchange] -= tonnes[:, exchange].min(axis=1, keepdims=True)
    return _closed(graph, tonnes)


def _closed(graph: Graph, tonnes: Floats) -> Floats:
    """The solver's tolerance is a share of the whole cycle. This closes its small nodes too."""
    balances = graph.balances
    give = tonnes * ~graph.is_trade
    normal = (balances * give[:, None]) @ balances.T
    nodes = np.arange(len(balances))
    normal[:, nodes, nodes] = normal[:, nodes, nodes] * (1 + 1e-12) + (normal[:, nodes, nodes] == 0)
    pull = np.linalg.solve(normal, (tonnes @ balances.T)[..., None])[..., 0]
    closed = np.maximum(tonnes - give * (pull @ balances), 0)
    closed[closed < 1e-6 * tonnes] = 0  # What only the ridge keeps above zero.
    # Trade that is too small for the solver to see has found no outlet.
    for market, gap in zip(graph.markets, (closed @ balances.T).T, strict=False):
        is_open = np.abs(gap) > 1e-9 * (closed @ graph.leaving(market))
        closed[:, graph.flow(market, "unexplained")] += is_open * np.maximum(gap, 0)
        closed[:, graph.flow("unexplained", market)] += is_open * np.maximum(-gap, 0)
    return closed
