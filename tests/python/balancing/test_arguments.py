"""What `balance` and `balance_matrix` accept, return and refuse."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint

from elemflow import balance, balance_matrix

SUM = LinearConstraint([[1, 1]], 6, 6)
TABLE = pd.DataFrame([[1, 2, 3], [2, 4, 6]], index=["ore", "wire"], columns=["a", "b", "c"])
ROWS, COLUMNS = pd.Series({"wire": 30, "ore": 10}), pd.Series({"c": 8, "a": 12, "b": 20})
# The rows of TABLE are proportional, so RAS gives the product of the totals over their sum.
BALANCED = np.outer([10, 30], [12, 20, 8]) / 40


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"prior": [1, np.nan]}, r"prior must be finite, but entry \[1\] is NaN"),
        ({"prior": np.ma.array([1, 2], mask=[0, 1])}, "prior must be finite"),
        ({"prior": [[1, 2]]}, "prior must be one-dimensional"),
        ({"prior": ["a", "b"]}, "prior must be an array of real numbers"),
        ({"prior": [1, 2, 3]}, "one column per value of prior"),
        ({"constraints": LinearConstraint([[1, np.nan]], 0, 0)}, "constraints.A must be finite"),
        ({"constraints": LinearConstraint([[1, 1]], np.nan, 0)}, "constraints.lb must be a number"),
        ({"constraints": LinearConstraint([[1, 1]], 2, 1)}, "must not exceed constraints.ub"),
        ({"constraints": np.eye(2)}, "must be a scipy.optimize.LinearConstraint"),
        ({"variance": [1, -1]}, "variance must not be negative"),
        ({"variance": [1, 1, 1]}, "variance must be one number, or one per value"),
        ({"variance": [1, np.inf]}, "variance can be infinite only"),
        ({"constraint_variance": np.nan}, "constraint_variance must be a number"),
        ({"bounds": Bounds([0, 0, 0], 9)}, "bounds.lb must be one number"),
        ({"bounds": (0, 1)}, "must be a scipy.optimize.Bounds"),
        ({"objective": "ras"}, "objective must be one of"),
        ({"tol": 0}, "tol must be"),
        ({"max_iter": -1}, "max_iter must be"),
        ({"constraint_names": ["a", "b"]}, "one name per constraint"),
        ({"start": [3, 3]}, "start must be the result"),
        ({"start": balance([1, 2], [SUM, SUM])}, "start has 2 constraints"),
    ],
)
def test_bad_arguments_are_refused_by_name(arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        balance(**{"prior": [1, 2], "constraints": SUM} | arguments)


def test_the_arguments_are_left_as_they_were():
    prior = np.array([1.0, 2.0])
    matrix = sparse.csr_array(([0.5, 1, 0.5], [1, 0, 1], [0, 3]))
    assert_allclose(balance(prior, LinearConstraint(matrix, 6, 6)).x, [2, 4])
    assert (prior.tolist(), matrix.indices.tolist()) == ([1, 2], [1, 0, 1])


@pytest.mark.parametrize("options", [{}, {"variance": TABLE.iloc[::-1, ::-1]}])
def test_a_data_frame_is_matched_by_label_and_keeps_its_labels(options):
    result = balance_matrix(TABLE, ROWS, COLUMNS, **options)
    expected = pd.DataFrame(BALANCED, TABLE.index, TABLE.columns)
    pd.testing.assert_frame_equal(result.x, expected)
    # Two rows under fixed totals: a cell has the variance v (1 - v / Σv) with v = 3 c / 16.
    within = 3 * np.array([12, 20, 8]) / 16
    expected[:] = np.sqrt([within * (1 - within / within.sum())] * 2)
    pd.testing.assert_frame_equal(result.standard_deviations(), expected)


@pytest.mark.parametrize("kind", [sparse.csr_array, sparse.coo_matrix, sparse.csc_array])
@pytest.mark.parametrize("options", [{}, {"bounds": Bounds(0, np.full((2, 3), 99))}])
def test_a_sparse_matrix_stays_sparse(kind, options):
    result = balance_matrix(kind(TABLE.to_numpy()), [10, 30], [12, 20, 8], **options)
    assert type(result.x) is kind
    assert_allclose(result.x.toarray(), BALANCED)


def test_empty_rows_and_zero_totals_give_exact_zeros():
    result = balance_matrix([[0, 0, 0], [1, 1, 1e-6], [5, 5, 5]], [0, 4, 0], [3, 0, 1])
    assert result.success
    assert_allclose(result.x, [[0, 0, 0], [3, 0, 1], [0, 0, 0]])


def test_a_total_without_any_cell_is_named_by_its_label():
    result = balance_matrix(TABLE * [1, 0, 1], ROWS, COLUMNS)
    assert result.status == "infeasible"
    assert "column 'b' (= 20)" in result.message


def test_totals_with_different_sums_are_explained():
    result = balance_matrix(TABLE, ROWS + 1, COLUMNS)
    assert result.status == "infeasible"
    assert "row totals sum to 42, but the column totals to 40" in result.message
    assert balance_matrix(TABLE, ROWS + 1, COLUMNS, constraint_variance=[1, 1, 0, 0, 0]).success


@pytest.mark.parametrize(
    ("matrix", "rows", "message"),
    [
        (TABLE, ROWS.rename({"ore": "Ore"}), r"missing: \['ore'\]; not in matrix: \['Ore'\]"),
        (TABLE, pd.concat([ROWS, ROWS[:1]]), r"repeated: \['wire'\]"),
        (TABLE, [1, 2, 3], "row_totals must have one number per row"),
        (TABLE, [1, np.nan], "row_totals must be finite"),
        (TABLE.replace(6, np.nan), ROWS, "row 'wire', column 'c' is NaN"),
        ([1, 2], ROWS, "matrix must be two-dimensional"),
    ],
)
def test_a_bad_table_is_refused_by_name(matrix, rows, message):
    with pytest.raises(ValueError, match=message):
        balance_matrix(matrix, rows, COLUMNS)
