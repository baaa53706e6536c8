"""What `balance` and `balance_matrix` return."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from elemflow.balancing.problem import Indices, Vector

Status = Literal["converged", "infeasible", "iteration_limit", "stalled"]


@dataclass(frozen=True, eq=False)
class BalanceResult:
    """The balanced values, and how well they meet the constraints.

    Attributes:
        x: The values, in the shape of the input. Without `success` they are no solution.
        status: Why the solver stopped. "infeasible" is proven, never guessed from slow progress.
        message: The same in words, with the constraints concerned.
        nit: Newton and interior-point steps, scaling sweeps, or linear programmes solved.
        residuals: How far each constraint misses, as a share of the size of its own terms.
        max_residual: The largest residual of a hard constraint.
        conflicts: Positions of the constraints that cannot hold together, if "infeasible".
        undetermined: Positions of the unmeasured values that the equalities leave open.
        multipliers: The Lagrange multiplier of each constraint, from which `start` resumes.
    """

    x: Any
    status: Status
    message: str
    nit: int
    residuals: Vector
    max_residual: float
    conflicts: Indices
    undetermined: Indices
    multipliers: Vector = field(repr=False)
    _names: Sequence[str] | None = field(repr=False)
    _deviations: Callable[[], Any] = field(repr=False)

    @property
    def success(self) -> bool:
        """Whether `x` is the optimum and every hard constraint holds within `tol`."""
        return self.status == "converged"

    def standard_deviations(self) -> Any:
        """Return each value's standard deviation after balancing, in the shape of `x`.

        It is 0 for a value that is fixed or held by a bound, and infinite for an undetermined one.
        With "entropy", a value's variance is first scaled by x / x0.
        """
        if not self.success:
            raise ValueError(f"A failed balancing has no standard deviations. {self.message}")
        return self._deviations()
