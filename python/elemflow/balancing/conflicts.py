"""Search for constraints that conflict, when a solver has stopped without a proof."""

from dataclasses import replace

import numpy as np

from elemflow.balancing.absolute import MAX_ROUNDS, LeastAbsolute
from elemflow.balancing.problem import Attempt, Indices, Problem, Vector
from elemflow.balancing.proofs import conflicts_along, row_groups

MAX_TRIALS = 40
MAX_TRIAL_TERMS = 5000


def find_conflicts(problem: Problem, attempt: Attempt, tol: float, max_terms: float) -> Indices:
    """Try ever more of the most strained constraints, up to `max_terms` coefficients.

    Starting with few keeps the search quick and the answer short.
    """
    hard = np.flatnonzero(problem.is_hard)
    suspicion = np.zeros(hard.size)
    for strain in (np.abs(attempt.multipliers), problem.residuals(attempt.x)):
        ranks = np.argsort(np.argsort(np.nan_to_num(strain[hard])))
        suspicion = np.maximum(suspicion, ranks)
    suspects = hard[np.argsort(-suspicion)]
    terms = np.cumsum(np.diff(problem.matrix.indptr)[suspects])
    count = 0
    while count < hard.size:
        count = min(max(8 * count, 32), hard.size)
        if terms[count - 1] > max_terms:
            break
        conflicts = _conflicts_among(problem, suspects[:count], tol)
        if conflicts.size:
            return conflicts
    return hard[:0]


def without_bystanders(problem: Problem, conflicts: Indices, tol: float) -> Indices:
    """Drop from each separate conflict what it does not need, as far as a few trials allow."""
    if not conflicts.size:
        return conflicts
    group, lengths = row_groups(problem, conflicts), np.diff(problem.matrix.indptr)
    is_kept, trials = np.ones(conflicts.size, dtype=bool), MAX_TRIALS
    for label in list(dict.fromkeys(group))[:MAX_TRIALS]:
        rows = conflicts[group == label]
        if not 2 < rows.size <= trials or lengths[rows].sum() > MAX_TRIAL_TERMS:
            continue
        for row in rows[::-1]:
            if row in rows and rows.size > 1:
                trials -= 1
                fewer = _conflicts_among(problem, rows[rows != row], tol)
                rows = fewer if fewer.size else rows
        is_kept[group == label] = np.isin(conflicts[group == label], rows)
    return conflicts[is_kept]


def _conflicts_among(problem: Problem, rows: Indices, tol: float) -> Indices:
    ray = np.zeros(problem.row_lower.size)
    prices, sizes = _prices_of_missing(problem, rows, tol)
    # Rounding leaves dust in the prices, and any of it on an unbounded value spoils the proof.
    for dust in (1e-9, 0):
        ray[rows] = np.where(np.abs(prices) * sizes > dust, prices, 0)
        conflicts = conflicts_along(problem, ray, tol)
        if conflicts.size:
            break
    return conflicts


def _prices_of_missing(problem: Problem, rows: Indices, tol: float) -> tuple[Vector, Vector]:
    """Let `rows` miss, as little as possible. If they must, the multipliers are the proof."""
    matrix = problem.matrix[rows]
    columns = np.unique(matrix.indices)
    matrix = matrix[:, columns]
    lower, upper = problem.lower[columns], problem.upper[columns]
    prior = np.clip(problem.prior[columns], lower, upper)
    row_lower, row_upper = problem.row_lower[rows], problem.row_upper[rows]
    sizes = np.maximum(abs(matrix) @ np.abs(prior), np.abs(np.clip(0, row_lower, row_upper)))
    sizes[sizes == 0] = sizes.max() or 1
    relaxed = replace(
        problem,
        objective="absolute",
        prior=prior,
        variance=np.full(columns.size, np.inf),
        lower=lower,
        upper=upper,
        matrix=matrix,
        row_lower=row_lower,
        row_upper=row_upper,
        row_variance=sizes**2,
    )
    return LeastAbsolute(relaxed, tol / 100).run(MAX_ROUNDS).multipliers, sizes
