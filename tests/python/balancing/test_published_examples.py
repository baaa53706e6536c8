"""Worked examples from the literature, to their printed digits."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import Bounds, LinearConstraint

from elemflow import balance, balance_matrix


def test_gras_with_a_column_that_has_no_positive_cell():
    # Temurshoev, Miller and Bouwmeester (2013), A note on the GRAS method, tables 1 to 3.
    prior = [[7, 3, 5, -3], [2, 9, 8, 0], [-2, 0, 2, 0]]
    result = balance_matrix(prior, [15, 26, -1], [9, 16, 17, -2])
    printed = [[8.424, 3.375, 5.2, -2], [3.001, 12.625, 10.374, 0], [-2.425, 0, 1.425, 0]]
    assert result.success
    assert_allclose(result.x, printed, atol=5e-4)


def test_least_squares_with_a_fixed_value_and_a_binding_bound():
    # Van der Loo (2015), The rspa package for minimal record adjustment, section 2.
    prior = np.array([330, 20, 1000, 30, 950, 500, 200, 700])
    rules = [[1, 0, 0, 0, -1, 0, 0, 1], [0, 0, 1, 1, -1, 0, 0, 0], [0, 0, 0, 0, 0, 1, 1, -1]]
    result = balance(
        prior,
        LinearConstraint(rules, 0, 0),
        objective="quadratic",
        variance=[1, 1, 1, 1, 0, 1, 1, 1],
        bounds=Bounds(np.where(np.arange(8) == 3, 0, -np.inf)),
    )
    assert result.success
    assert_allclose(result.x, [282, 20, 950, 0, 950, 484, 184, 668], rtol=1e-8)


@pytest.mark.parametrize(
    ("objective", "variance", "first"),
    [("entropy", None, 6 ** (1 / 3)), ("quadratic", 1, 2), ("absolute", None, 1)],
)
def test_three_objectives_give_three_answers(objective, variance, first):
    # Lenzen, Kanemoto, Moran and Geschke (2012), text S2.3, solved in closed form.
    rule = LinearConstraint([[1, -2]], 0, 0)
    result = balance([1, 3], rule, objective=objective, variance=variance)
    assert result.success
    assert_allclose(result.x, [first, first / 2], rtol=1e-8)


def reconcile_seven_flows(*more):
    """Cencic (2016): flows m1 to m7 and the transfer coefficient from m3 to m4."""
    balances = [[1, 1, -1, 1, 0, 0, 0, 0], [0, 0, 1, -1, -1, 0, 0, 0], [0, 0, 0, 0, 1, -1, -1, 0]]
    result = balance(
        [100, 50, 300, 0, 160, 0, 0, 0.5],
        [LinearConstraint(balances, 0, 0), *more],
        objective="quadratic",
        variance=np.square([10, 0, 30, np.inf, 16, np.inf, np.inf, 0.05]),
    )
    assert result.success
    assert result.undetermined.tolist() == [5, 6]
    assert "x[5], x[6]" in result.message
    assert np.isinf(result.standard_deviations()[5:7]).all()
    assert result.x[5] + result.x[6] == pytest.approx(result.x[4])
    return result.x, result.standard_deviations()


def test_values_and_standard_deviations_of_stan():
    tangent = [[0, 0, -0.495972951, 1, 0, 0, 0, -302.416229]]
    x, sd = reconcile_seven_flows(LinearConstraint(tangent, -149.99027, -149.99027))
    assert_allclose(x[:5], [102.426, 50, 302.416, 149.99, 152.426], atol=1e-3)
    assert_allclose(sd[:5], [7.883, 0, 22.609, 21.213, 7.883], atol=1e-3)
    assert_allclose([x[7], sd[7]], [0.495973, 0.037681], atol=1e-6)


def test_a_value_that_nothing_checks_keeps_its_standard_deviation():
    x, sd = reconcile_seven_flows()
    assert_allclose(x[:5], [102.808989, 50, 300, 147.191011, 152.808989], atol=1e-6, rtol=0)
    assert_allclose(sd[:5], [8.479983, 0, 30, 31.175473, 8.479983], atol=1e-6, rtol=0)
