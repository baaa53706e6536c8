"""Least squares in rational arithmetic, for variances too unequal for any floating-point peer."""

from fractions import Fraction

import numpy as np
from scipy.optimize import LinearConstraint


def stiff_problem(seed):
    """Values of one size with variances over 30 decades, under hard and conflicting soft totals."""
    rng = np.random.default_rng(seed)
    values = rng.integers(3, 10)
    matrix = rng.choice([-1.0, 0, 0, 1, 2], (rng.integers(1, values), values))
    matrix = np.vstack([matrix, matrix[0] + matrix[-1]])
    is_soft = rng.random(len(matrix)) < 0.5
    totals = matrix @ rng.integers(1, 100, values) + is_soft * rng.integers(-9, 9, len(matrix))
    return {
        "prior": rng.uniform(1, 100, values),
        "constraints": LinearConstraint(matrix, totals, totals),
        "objective": "quadratic",
        "variance": 10 ** rng.uniform(-15, 15, values),
        "constraint_variance": is_soft * 10 ** rng.uniform(-15, 15, len(matrix)),
    }


def solve_exactly(problem):
    """Return x and its standard deviations, by one exact Kalman update per constraint."""
    exact = np.vectorize(Fraction, otypes=[object])
    x, covariance = exact(problem["prior"]), np.diag(exact(problem["variance"]))
    rows = problem["constraints"]
    for row, total, variance in zip(
        exact(rows.A), exact(rows.lb), exact(problem["constraint_variance"]), strict=True
    ):
        shared = covariance @ row
        if spread := row @ shared + variance:
            x = x + shared * (total - row @ x) / spread
            covariance = covariance - np.outer(shared, shared) / spread
    return x.astype(float), np.sqrt(covariance.diagonal().astype(float))
