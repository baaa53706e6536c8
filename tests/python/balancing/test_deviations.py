"""Standard deviations after balancing, against dense algebra, closed forms and simulation."""

import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import linalg, sparse
from scipy.optimize import Bounds, LinearConstraint

from elemflow import balance


def by_null_space(matrix, variance):
    """Write x as a combination of the moves that keep all constraints, and invert there."""
    moves = linalg.null_space(matrix)
    information = moves.T @ (moves / variance[:, None])
    is_open = (np.abs(moves @ linalg.null_space(information, 1e-10)) > 1e-8).any(axis=1)
    spread = np.sum(moves @ linalg.pinvh(information, rtol=1e-10) * moves, axis=1)
    return np.where(is_open, np.inf, np.sqrt(np.abs(spread)))


@pytest.mark.parametrize(
    ("seed", "nodes", "flows"), [*((seed, 8, 18) for seed in range(20)), (0, 400, 800)]
)
def test_networks_with_redundant_balances_and_unmeasured_flows(seed, nodes, flows):
    rng = np.random.default_rng(seed)
    matrix = np.zeros((nodes, flows))
    for sign in (1, -1):
        matrix[rng.integers(nodes, size=flows), np.arange(flows)] += sign
    variance = np.where(rng.random(flows) < 0.25, np.inf, rng.lognormal(0, 1, flows))
    rows = LinearConstraint(matrix, 0, 0)
    result = balance(rng.normal(0, 5, flows), rows, objective="quadratic", variance=variance)
    expected = by_null_space(matrix, variance)
    assert_allclose(result.standard_deviations(), expected, rtol=1e-6, atol=1e-6)
    assert result.undetermined.tolist() == np.flatnonzero(np.isinf(expected)).tolist()


def test_a_soft_constraint_is_a_second_measurement():
    rows = LinearConstraint([[1]], 20, 20)
    result = balance([10], rows, objective="quadratic", variance=9, constraint_variance=16)
    assert_allclose(result.x, [(10 * 16 + 20 * 9) / 25])
    assert_allclose(result.standard_deviations(), [3 * 4 / 5])


def test_a_vague_value_takes_the_precision_of_those_that_determine_it():
    rows = LinearConstraint([[1, -1, 0], [1, 0, -1]], 0, 0)
    result = balance([1, 2, 3], rows, objective="quadratic", variance=[1e24, 2e-18, 2e-18])
    assert_allclose(result.x, 2.5)
    assert_allclose(result.standard_deviations(), 1e-9, rtol=1e-6)


@pytest.mark.parametrize(("limit", "expected"), [(100, 1), (5, 0.5**0.5)])
def test_an_inequality_counts_only_where_it_binds(limit, expected):
    rows = LinearConstraint([[1, 1, 0], [0, 0, 1]], -np.inf, [limit, 9])
    for last_variance in (1, np.inf):
        result = balance([4, 4, 0], rows, objective="quadratic", variance=[1, 1, last_variance])
        assert_allclose(result.standard_deviations(), [expected, expected, last_variance])


def test_a_value_held_by_its_bound_counts_as_fixed():
    rows, bounds = LinearConstraint([[1, 1, 1, 0]], 4, 4), Bounds(0, np.inf)
    result = balance([1, 9, 9, 0], rows, objective="quadratic", variance=1, bounds=bounds)
    assert_allclose(result.x, [0, 2, 2, 0])
    assert_allclose(result.standard_deviations(), [0, 0.5**0.5, 0.5**0.5, 1])


def test_entropy_agrees_with_the_spread_of_rebalanced_draws():
    true, sd = np.array([60.0, 40, -30, 70]), np.array([0.6, 0.2, 0.9, 0.3])
    rows = LinearConstraint([[1, 1, 1, -1], [1, -1.5, 0, 0]], 0, 0)
    priors = np.random.default_rng(0).normal(true, sd, (500, 4))
    spread = np.std([balance(prior, rows, variance=sd**2).x for prior in priors], axis=0)
    assert_allclose(balance(true, rows, variance=sd**2).standard_deviations(), spread, rtol=0.1)


def test_a_long_chain_needs_no_dense_matrix():
    size = 20_000
    chain = sparse.eye_array(size - 1, size) - sparse.eye_array(size - 1, size, k=1)
    prior = np.random.default_rng(0).normal(100, 1, size)
    result = balance(prior, LinearConstraint(chain, 0, 0), objective="quadratic", variance=1)
    tracemalloc.start()
    deviations = result.standard_deviations()
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert_allclose(result.x, prior.mean(), rtol=1e-6)
    assert_allclose(deviations, size**-0.5, rtol=1e-6)
    assert peak_bytes < size**2 * 8 / 10


def test_refused_where_they_would_mean_nothing():
    with pytest.raises(ValueError, match="absolute objective"):
        balance([1], LinearConstraint([[1]], 2, 2), objective="absolute").standard_deviations()
    with pytest.raises(ValueError, match="failed balancing"):
        balance([1], LinearConstraint([[1]], -2, -2)).standard_deviations()


def test_an_unmeasured_total_of_many_reconciled_pairs():
    # Each pair measures one flow twice, which halves its variance of 1.
    pairs = 500
    same = sparse.hstack([sparse.eye_array(pairs), -sparse.eye_array(pairs), np.zeros((pairs, 1))])
    total = np.repeat([1, 0, -1], [pairs, pairs, 1])
    result = balance(
        np.ones(total.size),
        [LinearConstraint(same, 0, 0), LinearConstraint([total], 0, 0)],
        objective="quadratic",
        variance=np.where(total < 0, np.inf, 1),
    )
    assert_allclose(result.standard_deviations() ** 2, np.where(total < 0, pairs / 2, 0.5))
