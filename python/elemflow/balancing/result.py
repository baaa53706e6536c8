"""What `balance` returns."""

from dataclasses import dataclass, field

from elemflow.balancing.problem import Indices, Problem, Vector


@dataclass(frozen=True)
class BalanceResult:
    """The balanced values, and how well they meet the constraints."""

    x: Vector
    success: bool
    status: str
    message: str
    nit: int
    residuals: Vector
    max_residual: float
    conflicts: Indices
    multipliers: Vector
    _problem: Problem = field(repr=False)
