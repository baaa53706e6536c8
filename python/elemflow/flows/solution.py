"""What a method returns for one case."""

from dataclasses import dataclass, field
from time import perf_counter
from typing import Any

import numpy as np
import pandas as pd

from elemflow.balancing import balance
from elemflow.errors import InputError
from elemflow.flows.case import Case
from elemflow.flows.vocabulary import FINAL_USE, INTERMEDIATE_USE, Floats, Ints, Mask, sum_by

TOLERANCE = 1e-10


class NotBalancedError(InputError):
    """The solver could not meet the constraints."""


@dataclass(frozen=True)
class Cells:
    """Product flows. Trade has the activity -1."""

    flow: Ints
    item: Ints
    activity: Ints

    @property
    def is_use(self) -> Mask:
        return np.asarray((self.flow == INTERMEDIATE_USE) | (self.flow == FINAL_USE))

    def by_activity(self, layered_tonnes: Floats, where: Mask, activities: int) -> Floats:
        """Sum the chosen rows of a cell x layer array to activity x layer."""
        activity, chosen = self.activity[where], layered_tonnes[where]
        return np.column_stack([sum_by(activity, layer, activities) for layer in chosen.T])


@dataclass(frozen=True)
class Balanced:
    """The tonnes of one balanced table."""

    cells: Cells
    tonnes: Floats
    fractions: Floats  # item x element
    boundary_tonnes: Floats  # activity x direction x account
    boundary_element_tonnes: Floats  # the same x element


@dataclass(frozen=True)
class Solution:
    """A balanced table with all that is published beside it."""

    balanced: Balanced
    initial_tonnes: Floats
    initial_boundary_tonnes: Floats
    scores: Floats
    boundary_scores: Floats
    stocked_share: Floats  # cell x element: how much of a use goes into the user's stock
    runs: list[dict[str, Any]]
    issues: list[pd.DataFrame] = field(default_factory=list)


def solve(case: Case, stage: str, prior: Floats, constraints: Any, **options: Any) -> Any:
    """Balance, or fail with the worst constraints. Returns the result and its row for the log."""
    started = perf_counter()
    result = balance(prior, constraints, **{"tol": TOLERANCE, **options})
    if not result.success:
        hint = " In constraints/, give sd_tonnes in place of is_fixed or a bound."
        raise NotBalancedError(
            f"Cannot balance {case.name} ({stage}): {result.message}"
            + hint * (stage == "conserving" and not case.constraints.empty)
        )
    return result, {
        "stage": stage,
        "iterations": result.nit,
        "max_relative_residual": result.max_residual,
        "stop_reason": result.status,
        "seconds": perf_counter() - started,
        "unknowns": len(prior),
    }


def issue_rows(issue: str, detail: str, codes: Any, tonnes: Any) -> pd.DataFrame:
    """Rows for `data_issues`, one for each code that has tonnes."""
    rows = pd.DataFrame({"code": np.asarray(codes), "tonnes": np.asarray(tonnes, dtype=float)})
    summed = rows[rows["tonnes"] > 0].groupby("code", as_index=False).sum()
    return summed.assign(issue=issue, detail=detail)
