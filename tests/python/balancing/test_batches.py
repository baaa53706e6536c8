"""Batches of small problems against `balance`, which solves them one by one by other methods."""

import numpy as np
from numpy.testing import assert_allclose

from elemflow.balancing import batch as batches
from elemflow.balancing.batch import Batch, balance_batch


def random_batch(problems=30, values=12, rows=7):
    """Feasible by construction, with hard, soft, one-sided and absent rows, and fixed values."""
    random = np.random.default_rng(1)
    truth = random.random((problems, values)) * (random.random((problems, values)) < 0.8)
    matrix = random.normal(size=(problems, rows, values)) * (random.random((rows, values)) < 0.5)
    totals = (matrix @ truth[..., None])[..., 0]
    is_fixed = random.random(truth.shape) < 0.1
    return Batch(
        prior=np.where(is_fixed, truth, random.normal(size=truth.shape)),
        variance=np.where(is_fixed, 0, 10 ** random.uniform(-3, 1, truth.shape)),
        lower=np.zeros(truth.shape),
        upper=np.where(random.random(truth.shape) < 0.3, 1.0, np.inf),
        matrix=matrix,
        row_lower=np.where(random.random(totals.shape) < 0.3, -np.inf, totals),
        row_upper=np.where(random.random(totals.shape) < 0.3, np.inf, totals),
        row_variance=0.01 * (random.random(totals.shape) < 0.5),
    )


def test_a_batch_reaches_the_optimum_of_balance_without_its_help(monkeypatch):
    batch = random_batch()
    expected = [batch.balance(problem).x for problem in range(len(batch.prior))]
    monkeypatch.setattr(batches, "balance", None)
    x, failures = balance_batch(batch)
    assert failures == {}
    assert_allclose(x, expected, atol=1e-5)


def test_a_conflict_in_one_problem_is_proven_and_leaves_the_others():
    batch = random_batch()
    expected, _ = balance_batch(batch)
    batch.matrix[3, 0], batch.row_upper[3, 0], batch.row_variance[3, 0] = 1, -1, 0
    batch.row_lower[3, 0] = -np.inf
    x, failures = balance_batch(batch)
    assert [(problem, list(result.conflicts)) for problem, result in failures.items()] == [(3, [0])]
    assert_allclose(np.delete(x, 3, axis=0), np.delete(expected, 3, axis=0))
