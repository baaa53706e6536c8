"""Seeded random problems with bounds, inequalities, soft constraints, zeros and negative values."""

import numpy as np
import pytest
from random_problems import (
    assert_feasible,
    cost,
    in_other_units,
    random_problem,
    side_by_side,
    solve_with_clarabel,
)
from scipy.optimize import Bounds, LinearConstraint

from elemflow import balance

pytestmark = pytest.mark.parametrize("objective", ["entropy", "quadratic", "absolute"])


def assert_as_good_as_clarabel(problem, x):
    """Return whether Clarabel gave an answer to compare with."""
    assert_feasible(problem, x)
    status, expected = solve_with_clarabel(problem)
    if status == "Solved":
        assert cost(problem, x) == pytest.approx(cost(problem, expected), rel=1e-5, abs=1e-6)
    return status == "Solved"


def test_reaches_the_optimum(objective):
    compared = 0
    for seed in range(60):
        problem = random_problem(seed, objective)
        result = balance(**problem)
        assert result.success, (seed, result.message)
        compared += assert_as_good_as_clarabel(problem, result.x)
    assert compared >= 45


def test_named_conflicts_are_infeasible_on_their_own(objective):
    refuted = 0
    for seed in range(50):
        problem = random_problem(seed, objective, feasible=False)
        result = balance(**problem)
        if result.success:
            assert_feasible(problem, result.x)
            continue
        assert result.status == "infeasible", (seed, result.message)
        rows, named = problem["constraints"], result.conflicts
        problem["constraints"] = LinearConstraint(rows.A[named], rows.lb[named], rows.ub[named])
        problem["constraint_variance"] = problem["constraint_variance"][named]
        # Its exponential cones often fail to say so, so it gets the same limits as a QP.
        prior, bounds = problem["prior"], problem["bounds"]
        if objective == "entropy":
            lower = np.where(prior >= 0, np.maximum(bounds.lb, 0), bounds.lb)
            bounds = Bounds(lower, np.where(prior <= 0, np.minimum(bounds.ub, 0), bounds.ub))
        problem |= {"objective": "quadratic", "bounds": bounds}
        assert "Infeasible" in solve_with_clarabel(problem)[0], seed
        refuted += 1
    assert refuted >= 10


def test_values_from_1e_minus_9_to_1e12_in_the_same_constraints(objective):
    for seed in [*range(20), 55, 94, 156, 198, 262, 427]:
        problem = random_problem(seed, objective, decades=(-9, 12))
        result = balance(**problem)
        assert result.success, (seed, result.message)
        assert_feasible(problem, result.x)


@pytest.mark.parametrize("variance_power", [0, 1, 2])
def test_a_small_problem_beside_a_large_one_reaches_its_own_optimum(objective, variance_power):
    units = [1e-9, 1.0, 1e10]
    for seed in (6, 84):
        parts = [random_problem(seed + i, objective) for i in range(3)]
        result = balance(**side_by_side(parts, units, variance_power))
        assert result.success, (seed, result.message)
        values = np.split(result.x, np.cumsum([part["prior"].size for part in parts]))
        for part, x, unit in zip(parts, values, units, strict=False):
            alone = balance(**part).x
            assert cost(part, x / unit) == pytest.approx(cost(part, alone), rel=1e-6, abs=1e-7)


def test_the_units_of_values_and_constraints_do_not_matter(objective):
    for seed in range(15):
        problem = random_problem(seed, objective)
        converted, factors = in_other_units(problem, seed)
        result, expected = balance(**converted), cost(problem, balance(**problem).x)
        assert result.success, (seed, result.message)
        assert cost(problem, result.x / factors) == pytest.approx(expected, rel=1e-6, abs=1e-7)


def test_any_start_leads_to_the_same_optimum(objective):
    for seed in range(15):
        problem = random_problem(seed, objective)
        earlier = balance(**problem | {"variance": problem["variance"] * 10.0 ** (seed % 5 - 2)})
        warm, cold = balance(**problem, start=earlier), balance(**problem)
        assert warm.success, (seed, warm.message)
        assert cost(problem, warm.x) == pytest.approx(cost(problem, cold.x), rel=1e-6, abs=1e-7)
