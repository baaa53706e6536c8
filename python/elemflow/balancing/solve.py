"""The public `balance` function."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from numbers import Integral, Real

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import Bounds, LinearConstraint

from elemflow.balancing.absolute import LeastAbsolute
from elemflow.balancing.conflicts import find_conflicts, without_bystanders
from elemflow.balancing.deviations import standard_deviations, undetermined_values
from elemflow.balancing.interior import InteriorPoint
from elemflow.balancing.messages import describe
from elemflow.balancing.newton import Newton
from elemflow.balancing.presolve import presolve, with_causes
from elemflow.balancing.problem import Attempt, Objective, Problem, Vector, read_problem
from elemflow.balancing.proofs import LEAST_CONFLICT
from elemflow.balancing.result import BalanceResult, Status

# Up to this many coefficients, looking for a conflict costs less than trying the next solver.
QUICK_SEARCH_TERMS = 20_000


def balance(
    prior: ArrayLike,
    constraints: LinearConstraint | Sequence[LinearConstraint],
    *,
    objective: Objective = "entropy",
    variance: ArrayLike | None = None,
    constraint_variance: ArrayLike | None = None,
    bounds: Bounds | None = None,
    tol: float = 1e-9,
    max_iter: int = 500,
    start: BalanceResult | None = None,
    constraint_names: Sequence[str] | None = None,
) -> BalanceResult:
    """Adjust `prior` as little as possible so that it meets linear constraints.

    Args:
        prior: The first estimate x0 of each value.
        constraints: Equalities and inequalities, sparse or dense. They may be redundant.
        objective: What to minimise. "entropy" keeps signs and zeros, and minimises
            Σ (|x0| / variance) (|x| ln(x / x0) - |x| + |x0|). "quadratic" minimises
            Σ (x - x0)² / variance, and "absolute" Σ |x - x0| / √variance.
        variance: Of each prior: by default |x0|, or 1 for "absolute". 0 holds a value fixed,
            and infinity marks it as unmeasured (not with "entropy").
        constraint_variance: Of each constraint. A positive one makes it soft; the default is 0.
            Infinity switches the constraint off.
        bounds: Limits on the values.
        tol: How far a hard constraint may miss, as a share of the size of its own terms.
            Below about 1e-14, rounding keeps it from being met.
        max_iter: The most steps to take.
        start: The result of a similar problem. It changes the time taken, not the solution.
            Its constraints are matched by name if both problems have names, else by position.
            It has no effect with "absolute" or with unmeasured values.
        constraint_names: What messages call each constraint.

    Returns:
        The result. Check its `success`: a problem without a solution raises no error.

    Raises:
        ValueError: For NaN, a wrong shape or a negative variance, naming the argument.
    """
    check_limits(tol, max_iter)
    problem = read_problem(prior, constraints, objective, variance, constraint_variance, bounds)
    rows = problem.row_lower.size
    names = None if constraint_names is None else list(constraint_names)
    if names is not None and len(names) != rows:
        raise ValueError(
            f"constraint_names must have one name per constraint ({rows}), but has {len(names)}."
        )
    multipliers = _earlier_multipliers(start, names, rows)

    # Trial steps may overflow. Whatever is returned is checked against the constraints below.
    with np.errstate(all="ignore"):
        narrowed, forced_by, conflicts = presolve(problem, max(tol, LEAST_CONFLICT))
        has_clash = bool((problem.lower > problem.upper).any())
        if has_clash or conflicts.size:
            x = np.clip(problem.prior, problem.lower, problem.upper)
            attempt = Attempt(x, np.zeros(rows), 0, conflicts=conflicts[: 0 if has_clash else None])
        else:
            attempt = _solve(narrowed, tol, max_iter, multipliers)
        conflicts = without_bystanders(narrowed, attempt.conflicts, tol)
        residuals = problem.residuals(attempt.x)
    worst = float(residuals[problem.is_hard].max(initial=0))

    status: Status = "iteration_limit" if attempt.nit >= max_iter else "stalled"
    if attempt.is_optimal and worst <= tol:
        status = "converged"
    elif has_clash or attempt.conflicts.size:
        status = "infeasible"
    conflicts = with_causes(problem, conflicts, forced_by)
    undetermined = undetermined_values(narrowed)
    return BalanceResult(
        x=attempt.x.copy(),
        status=status,
        message=describe(problem, status, residuals, conflicts, undetermined, names, tol),
        nit=attempt.nit,
        residuals=residuals,
        max_residual=worst,
        conflicts=conflicts,
        undetermined=undetermined,
        multipliers=attempt.multipliers,
        _names=names,
        _deviations=partial(standard_deviations, narrowed, attempt.x, attempt.multipliers),
    )


def check_limits(tol: float, max_iter: int) -> None:
    if not (isinstance(tol, Real) and 0 < tol < 1):
        raise ValueError(f"tol must be a number above 0 and below 1, not {tol!r}.")
    if not (isinstance(max_iter, Integral) and max_iter >= 0):
        raise ValueError(f"max_iter must be a whole number of at least 0, not {max_iter!r}.")


def _earlier_multipliers(
    start: BalanceResult | None, names: list[str] | None, rows: int
) -> Vector | None:
    if start is None:
        return None
    if not isinstance(start, BalanceResult):
        raise TypeError(
            f"start must be the result of an earlier call, not {type(start).__name__}. "
            "Pass the result itself, not its x."
        )
    multipliers = start.multipliers
    if names is not None and start._names is not None and names != start._names:
        by_name = dict(zip(start._names, multipliers, strict=True))
        multipliers = np.array([by_name.get(name, 0.0) for name in names])
    if multipliers.size != rows:
        raise ValueError(
            f"start has {multipliers.size} constraints, but this problem has {rows}. "
            "Give constraint_names in both calls, so that they can be matched."
        )
    return None if start.status == "infeasible" else multipliers


def _solve(problem: Problem, tol: float, max_iter: int, start: Vector | None) -> Attempt:
    """Try the fast method, then the careful one, and look for a conflict when either stops."""

    def is_over(attempt: Attempt) -> bool:
        return attempt.is_optimal or attempt.conflicts.size > 0 or attempt.nit >= max_iter

    def searched(attempt: Attempt, max_terms: float) -> Attempt:
        if is_over(attempt):
            return attempt
        return replace(attempt, conflicts=find_conflicts(problem, attempt, tol, max_terms))

    if problem.objective == "absolute":
        return searched(LeastAbsolute(problem, tol).run(max_iter), np.inf)
    spent = 0
    if not (np.isinf(problem.variance) & (problem.lower < problem.upper)).any():
        attempt = Newton(problem, tol).run(max_iter, start)
        if start is not None and not is_over(attempt):
            spent = attempt.nit
            attempt = Newton(problem, tol).run(max_iter - spent, None)
        attempt = searched(replace(attempt, nit=attempt.nit + spent), QUICK_SEARCH_TERMS)
        if is_over(attempt):
            return attempt
        spent = attempt.nit
    careful = InteriorPoint(problem, tol)
    attempt = careful.run(max_iter - spent, patience=20)
    attempt = searched(replace(attempt, nit=attempt.nit + spent), np.inf)
    if is_over(attempt):
        return attempt
    # No conflict was found, so short steps may yet lead to a solution.
    last = careful.run(max_iter - attempt.nit, patience=100)
    return replace(last, nit=last.nit + attempt.nit)
