"""The public `balance` function."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import Bounds, LinearConstraint

from elemflow.balancing.newton import Newton
from elemflow.balancing.presolve import presolve
from elemflow.balancing.problem import Objective, read_problem
from elemflow.balancing.result import BalanceResult


def balance(
    prior: ArrayLike,
    constraints: LinearConstraint | Sequence[LinearConstraint],
    *,
    objective: Objective = "entropy",
    variance: ArrayLike | None = None,
    constraint_variance: ArrayLike | None = None,
    bounds: Bounds | None = None,
    tol: float = 1e-9,
    max_iter: int = 300,
    start: BalanceResult | None = None,
    constraint_names: Sequence[str] | None = None,
) -> BalanceResult:
    """Adjust `prior` as little as possible so that it meets linear constraints."""
    problem = read_problem(prior, constraints, objective, variance, constraint_variance, bounds)
    if objective == "absolute":
        raise NotImplementedError("The absolute objective is not available yet.")
    with np.errstate(all="ignore"):
        narrowed, conflicts = presolve(problem, tol)
        newton = Newton(narrowed, tol)
        if not conflicts.size:
            if start is not None:
                newton.advance(start.multipliers, newton.gaps()[0] @ start.multipliers, 0.0)
            newton.run(max_iter)
    x = newton.x[: problem.prior.size]
    residuals = problem.residuals(x)
    hard = np.where(problem.is_hard, residuals, 0)
    worst = float(hard.max(initial=0))
    success = (
        worst <= tol and newton.nit < max_iter and bool((problem.lower <= problem.upper).all())
    )
    status, message = "converged", "All constraints hold."
    if not success:
        status = "infeasible" if conflicts.size else "not_converged"
        if not conflicts.size:
            conflicts = np.argsort(-hard)[: np.count_nonzero(hard > tol)]
        names = [str(i if constraint_names is None else constraint_names[i]) for i in conflicts[:8]]
        message = f"{status}: these constraints do not hold: {', '.join(names)}."
    return BalanceResult(
        x,
        success,
        status,
        message,
        newton.nit,
        residuals,
        worst,
        conflicts,
        newton.multipliers,
        problem,
    )
