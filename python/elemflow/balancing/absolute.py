"""Least absolute change, as a linear programme for HiGHS."""

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from elemflow.balancing.equalities import as_equalities
from elemflow.balancing.problem import Attempt, Mask, Problem, Vector, ratio, scaled
from elemflow.balancing.zeros import Vanishing

MAX_ROUNDS = 60
# How far a round may look, in its own units: HiGHS resolves 1e-9 of them.
HORIZON = 1e6
HIGHS_OPTIONS = {
    "presolve": False,
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
}


class LeastAbsolute:
    """HiGHS's tolerances are absolute, so it overlooks grams beside megatonnes.

    Each round therefore solves for a correction, in units of the largest error that is left
    (iterative refinement). A problem of ordinary scale takes one round.
    """

    def __init__(self, problem: Problem, tol: float) -> None:
        self.problem, self.tol = problem, tol
        self.form = form = as_equalities(problem)
        self.row_unit, self.unit = _natural_units(form.matrix)
        self.matrix = scaled(form.matrix, 1 / self.row_unit, self.unit).tocsc()
        self.magnitudes = abs(form.matrix)
        self.price = 1 / np.sqrt(form.variance)
        prices = (self.price * self.unit)[self.price > 0]
        self.least_price, self.usual_price = np.quantile(prices if prices.size else 1, [0, 0.5])
        self.x = np.clip(form.prior, form.lower, form.upper)
        self.multipliers = np.zeros(form.targets.size)

    def run(self, max_iter: int) -> Attempt:
        form, vanishing = self.form, Vanishing(self.problem, self.tol)
        nit, price = 0, self.usual_price
        while True:
            gaps = form.targets - form.matrix @ self.x
            sizes = np.maximum(form.sizes(self.x), self.magnitudes @ np.abs(self.x) / 2)
            is_open = np.abs(gaps) > self.tol / 2 * sizes
            costs, rooms, is_wrong = self._moves()
            if not is_wrong.any() and not (is_open & ~vanishing.rows(sizes)).any():
                x = vanishing.finish(form.values(self.x))
                if x is not None:
                    return Attempt(x, self.multipliers, nit, is_optimal=True)
            if nit >= min(max_iter, MAX_ROUNDS) or not self.x.size:
                break
            nit += 1
            gaps, sizes = gaps / self.row_unit, sizes / self.row_unit
            length = np.abs(gaps[is_open]).max(initial=0)
            if is_wrong.any():
                distances = np.minimum(rooms, sizes.max() or 1)
                price = -costs[is_wrong].min()
                length = max(length, distances[is_wrong & (costs < -1e-3 * price)].max())
            # Rounding can make redundant totals disagree, so they may need their tolerance.
            slacks = (share * self.tol * sizes for share in (0, 1e-4, 0.45))
            if not 0 < length < np.inf or not any(
                self._correct(costs / price, rooms, gaps, is_open, slack, length, price)
                for slack in slacks
            ):
                break
        return Attempt(form.values(self.x), self.multipliers, nit)

    def _moves(self) -> tuple[Vector, Vector, Mask]:
        """Return the net cost and the room of four moves per value, and which would be a gain.

        A value can rise or fall, and do so towards its prior or away from it.
        """
        form, x = self.form, self.x
        pull = form.matrix.T @ self.multipliers
        terms = self.price + self.magnitudes.T @ np.abs(self.multipliers)
        # Multipliers far below every price are the dust of earlier rounds.
        terms += 1e-3 * self.least_price / self.unit
        home = np.clip(form.prior, form.lower, form.upper)
        costs = np.array([-pull, -pull, pull, pull]) + np.outer([-1, 1, -1, 1], self.price)
        costs[np.abs(costs) <= 1e-14 * terms] = 0
        ahead = [home - x, form.upper - np.maximum(x, home), x - home]
        rooms = np.maximum([*ahead, np.minimum(x, home) - form.lower], 0)
        rooms[rooms <= 4e-16 * np.abs(x)] = 0
        is_wrong = (costs < -1e-10 * terms) & (rooms > 1e-13 * np.abs(x))
        costs[~is_wrong & (costs < 0)] = 0
        return (costs * self.unit).ravel(), (rooms / self.unit).ravel(), is_wrong.ravel()

    def _correct(
        self,
        costs: Vector,
        rooms: Vector,
        gaps: Vector,
        is_open: Mask,
        slack: Vector,
        length: float,
        price: float,
    ) -> bool:
        """Solve for the best moves in units of `length` and `price`; say whether any exist."""
        moves, yielding = np.flatnonzero(rooms > 0), np.flatnonzero(slack > 0)
        kind, column = np.divmod(moves, self.x.size)
        sign = np.where(kind < 2, 1.0, -1.0)
        give = sparse.eye_array(gaps.size, format="csc")[:, yielding]
        kept = gaps * ~is_open
        limits = np.concatenate([rooms[moves], (slack - kept)[yielding], (slack + kept)[yielding]])
        limits = np.maximum(limits, 0) / length
        cost = np.append(np.clip(costs[moves], -HORIZON, HORIZON), np.zeros(2 * yielding.size))
        cost[np.abs(cost) < 1 / HORIZON] = 0
        limits[limits > HORIZON] = np.where(cost < 0, HORIZON, np.inf)[limits > HORIZON]
        answer = linprog(
            cost,
            A_eq=sparse.hstack([self.matrix[:, column] * sign, give, -give]),
            b_eq=(gaps - kept) / length,
            bounds=np.column_stack([np.zeros(limits.size), limits]),
            options=HIGHS_OPTIONS,
        )
        if answer.status != 0:
            return False
        form, before = self.form, self.x
        change = (
            np.bincount(column, sign * answer.x[: moves.size], before.size) * length * self.unit
        )
        x = before + change
        for corner in (form.prior, form.lower, form.upper, np.zeros(x.size)):
            x = np.where(np.abs(x - corner) <= 1e-14 * np.abs(change), corner, x)
        self.x = np.clip(x, form.lower, form.upper)
        self.multipliers = self.multipliers + ratio(price * answer.eqlin.marginals, self.row_unit)
        return True


def _natural_units(matrix: sparse.csr_array) -> tuple[Vector, Vector]:
    """Return powers of two for the rows and columns that bring the entries near 1."""
    (rows, columns), cells = matrix.shape, matrix.tocoo()
    logs = np.log2(np.abs(cells.data))
    by_row, by_column = np.zeros(rows), np.zeros(columns)
    per_row = np.maximum(np.bincount(cells.row, minlength=rows), 1)
    per_column = np.maximum(np.bincount(cells.col, minlength=columns), 1)
    for _ in range(100):
        earlier = by_row
        by_row = np.bincount(cells.row, logs + by_column[cells.col], rows) / per_row
        by_column = np.bincount(cells.col, by_row[cells.row] - logs, columns) / per_column
        if np.abs(by_row - earlier).max(initial=0) < 0.02:
            break
    return np.exp2(np.round(by_row)), np.exp2(np.round(by_column))
