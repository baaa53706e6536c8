"""Say in words how a balancing ended."""

from collections.abc import Callable, Sequence

import numpy as np

from elemflow.balancing.problem import Indices, Problem, Vector
from elemflow.balancing.result import Status

MAX_LISTED = 12
CONVERGED = "All hard constraints hold."


def describe(
    problem: Problem,
    status: Status,
    residuals: Vector,
    conflicts: Indices,
    undetermined: Indices,
    names: Sequence[str] | None,
    tol: float,
) -> str:
    def name(row: int) -> str:
        return f"constraint {row}" if names is None else str(names[row])

    def with_limits(row: int) -> str:
        lower, upper = problem.row_lower[row], problem.row_upper[row]
        if lower == upper:
            return f"{name(row)} (= {lower:.12g})"
        limits = [f"{s} {v:.12g}" for s, v in ((">=", lower), ("<=", upper)) if np.isfinite(v)]
        return f"{name(row)} ({', '.join(limits)})"

    if status == "converged":
        if not undetermined.size:
            return CONVERGED
        return (
            f"{CONVERGED} The equalities leave these unmeasured values undetermined, so each is "
            f"only one possibility: {_listed(undetermined, 'x[{}]'.format)}."
        )
    kept = "signs, zeros, " if problem.objective == "entropy" else ""
    if status == "infeasible" and not conflicts.size:
        clashes = np.flatnonzero(problem.lower > problem.upper)
        return (
            f"Infeasible: the bounds conflict with the {kept}fixed values that must be kept, at "
            f"{_listed(clashes, 'x[{}]'.format)}. Widen the bounds, or correct the prior."
        )
    if status == "infeasible":
        return (
            f"Infeasible: these constraints conflict, given the {kept}fixed values and bounds "
            f"that must be kept: {_listed(conflicts, with_limits)}. "
            "Correct one of them, or give it a variance."
        )
    misses = np.where(problem.is_hard, np.nan_to_num(residuals, nan=np.inf), 0)
    worst = np.argsort(-misses)[: np.count_nonzero(misses > tol)]
    state = "The hard constraints hold, but the optimum was not reached."
    if worst.size:
        listed = _listed(worst, lambda row: f"{name(row)} (by {misses[row]:.1e} of its size)")
        state = f"These constraints do not hold: {listed}."
    if status == "iteration_limit":
        return f"Not converged within max_iter iterations. {state} Raise max_iter."
    return (
        f"Not converged: the solver stalled, and could prove no conflict. {state} "
        "Raise tol, or give these constraints a variance."
    )


def _listed(positions: Indices, label: Callable[[int], str]) -> str:
    more = f", and {positions.size - MAX_LISTED} more" if positions.size > MAX_LISTED else ""
    return ", ".join(label(position) for position in positions[:MAX_LISTED]) + more
