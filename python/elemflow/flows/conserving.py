"""The conserving method: one problem in every element and the rest of the mass at once."""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import LinearConstraint

from elemflow.flows import vocabulary as v
from elemflow.flows.case import Case, Figures
from elemflow.flows.equations import row_limits, write_equations
from elemflow.flows.layout import UNREPORTED, lay_out, layer_fractions
from elemflow.flows.priors import cell_scores, start_values
from elemflow.flows.solution import Balanced, NotBalancedError, Solution, issue_rows, solve
from elemflow.flows.vocabulary import Floats, ratio, sum_by

# Far below the noise that a draw adds.
_DRAW_TOLERANCE = 1e-4


class Conserving:
    """Statistics as absolute tonnes, with every activity balanced in every layer."""

    def __init__(self, case: Case) -> None:
        self._case = case
        self._layout = layout = lay_out(case)
        equations = write_equations(case, layout)
        self._names, self._constrained = equations.names, equations.constrained
        self._start: Any = None

        # Uses that enter no activity's balance all move by their item's factor. One variable
        # for them gives the same solution from a fraction of the unknowns.
        cells = layout.cells
        is_pooled = np.append(cells.is_use, np.zeros(np.prod(layout.boundary_shape), bool))
        is_pooled[layout.worked.cell] = is_pooled[equations.constrained] = False
        key = np.arange(len(is_pooled))
        key[is_pooled] = -1 - cells.item[is_pooled[: len(cells.item)]]
        _, first, self._variable = np.unique(key, return_index=True, return_inverse=True)
        terms = equations.terms[equations.terms["unknown"].isin(first)]
        self._terms = {name: terms[name].to_numpy() for name in terms}
        self._is_trade = np.flatnonzero(cells.activity < 0)

    def _balance(self, figures: Figures, *, hold_trade: bool, **options: Any) -> tuple[Any, ...]:
        case, terms, names = self._case, self._terms, self._names
        priors = start_values(case, self._layout, figures)
        count = self._variable.max() + 1
        prior = sum_by(self._variable, priors.tonnes, count)
        variance = sum_by(self._variable, priors.variance, count)
        if hold_trade:
            variance[self._variable[self._is_trade]] = 0
        fractions = layer_fractions(figures.fractions)[terms["item"], terms["layer"]]
        matrix = sparse.csr_array(
            (terms["sign"] * fractions, (terms["row"], self._variable[terms["unknown"]])),
            shape=(len(names), count),
        )
        low, high, row_variance = row_limits(case, figures, priors, len(names))
        result, run = solve(
            case,
            "conserving",
            prior,
            LinearConstraint(matrix, low, high),
            variance=variance,
            constraint_variance=row_variance,
            constraint_names=names,
            **options,
        )
        return priors.tonnes, priors.tonnes * ratio(result.x, prior)[self._variable], result, run

    def _table(self, unknowns: Floats, figures: Figures) -> Balanced:
        layout = self._layout
        tonnes, own = np.split(unknowns, [len(layout.share)])
        boundary = layout.passed.total(
            tonnes, layer_fractions(figures.fractions), layout.boundary_shape
        ) + own.reshape(layout.boundary_shape)
        # Both directions start slightly open, so that either can grow. Only the net is a flow.
        unexplained = boundary[:, :, v.UNEXPLAINED]
        unexplained -= unexplained.min(axis=1, keepdims=True)
        return Balanced(
            layout.cells, tonnes, figures.fractions, boundary.sum(axis=3), boundary[..., :-1]
        )

    def solve(self) -> Solution:
        case, layout = self._case, self._layout
        hold_trade = case.is_whole_world
        hold_trade &= not np.isin(self._is_trade, self._constrained).any()
        try:
            prior, tonnes, self._start, run = self._balance(case.figures, hold_trade=hold_trade)
        except NotBalancedError:
            if not hold_trade or case.constraints.empty:
                raise
            hold_trade = False
            prior, tonnes, self._start, run = self._balance(case.figures, hold_trade=False)
        initial, balanced = self._table(prior, case.figures), self._table(tonnes, case.figures)

        codes = case.items["product_code"].to_numpy()[layout.cells.item]
        is_unreported = layout.amount == UNREPORTED
        issues = [
            issue_rows(
                "exports_exceed_supply",
                "Exports exceed production and imports; this much was added, from inventories "
                "where production is reported and as production where it is not.",
                codes[is_unreported],
                balanced.tonnes[is_unreported],
            )
        ]
        if case.is_whole_world and not hold_trade:
            moved = np.abs(balanced.tonnes - initial.tonnes)[self._is_trade]
            detail = "Your constraints move trade by this much, so the world no longer adds up."
            issues.append(issue_rows("trade_not_held", detail, codes[self._is_trade], moved))
        return Solution(
            balanced=balanced,
            initial_tonnes=initial.tonnes,
            initial_boundary_tonnes=initial.boundary_tonnes,
            scores=cell_scores(case, layout),
            boundary_scores=case.aged(case.boundary_scores),
            stocked_share=layout.stocked.astype(float),
            runs=[run],
            issues=issues,
        )

    def draw(self, figures: Figures) -> Balanced:
        """Rebalance with other figures, starting from the solution."""
        _, tonnes, _, _ = self._balance(
            figures, hold_trade=False, start=self._start, tol=_DRAW_TOLERANCE
        )
        return self._table(tonnes, figures)
