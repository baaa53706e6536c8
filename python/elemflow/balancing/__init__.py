"""Balance estimates against linear constraints, with NumPy and SciPy alone."""

from elemflow.balancing.matrix import balance_matrix
from elemflow.balancing.result import BalanceResult
from elemflow.balancing.solve import balance

__all__ = ["BalanceResult", "balance", "balance_matrix"]
