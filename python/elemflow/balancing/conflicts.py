"""Search for constraints that conflict, when a solver has stopped without a proof."""

from dataclasses import replace

import numpy as np

from elemflow.balancing.absolute import MAX_ROUNDS, LeastAbsolute
from elemflow.balancing.problem import Attempt, Indices, Problem, Vector
from elemflow.balancing.proofs import conflicts_along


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
        rows = suspects[:count]
        ray = np.zeros(problem.row_lower.size)
        ray[rows] = _prices_of_missing(problem, rows, tol)
        conflicts = conflicts_along(problem, ray, tol)
        if conflicts.size:
            return conflicts
    return hard[:0]


def _prices_of_missing(problem: Problem, rows: Indices, tol: float) -> Vector:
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
    return LeastAbsolute(relaxed, tol / 100).run(MAX_ROUNDS).multipliers
