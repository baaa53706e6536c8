"""Least absolute change, as a linear programme for HiGHS."""

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from elemflow.balancing.equalities import as_equalities
from elemflow.balancing.problem import Attempt, Mask, Problem, Vector, largest_by, ratio, scaled
from elemflow.balancing.zeros import Vanishing

MAX_ROUNDS = 40
# How far a round may look, in its own units: HiGHS resolves about 1e-7 of them.
HORIZON = 1e6


class LeastAbsolute:
    """HiGHS's tolerances are absolute, so it overlooks grams beside megatonnes.

    Each round therefore solves for a correction, in units of the largest error that is left
    (iterative refinement). A problem of ordinary scale takes one round.
    """

    def __init__(self, problem: Problem, tol: float) -> None:
        self.problem, self.tol = problem, tol
        self.form = form = as_equalities(problem)
        (rows, columns), cells = form.matrix.shape, form.matrix.tocoo()
        entries = np.abs(cells.data)
        self.row_unit = largest_by(cells.row, entries * (cells.col < form.movable.size), rows)
        self.row_unit[self.row_unit == 0] = 1
        widest = largest_by(cells.col, entries / self.row_unit[cells.row], columns)
        self.unit = 1 / np.where(widest > 0, widest, 1)
        self.matrix = scaled(form.matrix, 1 / self.row_unit, self.unit).tocsc()
        self.magnitudes = abs(form.matrix)
        self.price = 1 / np.sqrt(form.variance)
        self.x = np.clip(form.prior, form.lower, form.upper)
        self.multipliers = np.zeros(rows)

    def run(self, max_iter: int) -> Attempt:
        form, vanishing = self.form, Vanishing(self.problem, self.tol)
        nit = 0
        while True:
            gaps, sizes = form.targets - form.matrix @ self.x, form.sizes(self.x)
            sizes = np.maximum(sizes, self.magnitudes @ np.abs(self.x) / 2)
            is_open = np.abs(gaps) > self.tol / 2 * sizes
            costs, rooms, is_wrong = self._moves()
            if not is_wrong.any() and not (is_open & ~vanishing.rows(sizes)).any():
                x = vanishing.finish(form.values(self.x))
                if x is not None:
                    return Attempt(x, self.multipliers, nit, is_optimal=True)
            if nit >= min(max_iter, MAX_ROUNDS) or not self.x.size:
                break
            nit += 1
            gaps, sizes = gaps * is_open / self.row_unit, sizes / self.row_unit
            if is_wrong.any():
                distances = np.minimum(rooms, sizes.max())
                worst = np.argmax(np.where(is_wrong, -costs * distances, -1))
                length, price = max(distances[worst], np.abs(gaps).max()), -costs[worst]
            else:
                prices = (self.price * self.unit)[self.price > 0]
                length = np.abs(gaps).max()
                price = np.median(prices) if prices.size else 1.0
            if not length > 0:
                break
            # Rounding can make redundant totals disagree, so they may need their tolerance.
            slacks = (0 * sizes, 1e-4 * self.tol * sizes, 0.4 * self.tol * sizes)
            if not any(self._correct(costs, rooms, gaps, s, length, price) for s in slacks):
                break
        return Attempt(form.values(self.x), self.multipliers, nit)

    def _moves(self) -> tuple[Vector, Vector, Mask]:
        """Return the net cost and the room of four moves per value, and which would be a gain.

        A value can rise or fall, and do so towards its prior or away from it.
        """
        form, x = self.form, self.x
        pull = form.matrix.T @ self.multipliers
        noise = 1e-9 * self.price + 1e-12 * (self.magnitudes.T @ np.abs(self.multipliers))
        home = np.clip(form.prior, form.lower, form.upper)
        costs = np.array([-pull, -pull, pull, pull]) + np.outer([-1, 1, -1, 1], self.price)
        costs[np.abs(costs) <= noise] = 0
        ahead = [home - x, form.upper - np.maximum(x, home), x - home]
        rooms = np.maximum([*ahead, np.minimum(x, home) - form.lower], 0)
        is_wrong = (costs < 0) & (rooms > 1e-14 * np.abs(x))
        costs[~is_wrong & (costs < 0)] = 0
        return (costs * self.unit).ravel(), (rooms / self.unit).ravel(), is_wrong.ravel()

    def _correct(
        self, costs: Vector, rooms: Vector, gaps: Vector, slack: Vector, length: float, price: float
    ) -> bool:
        """Solve for the best moves in units of `length` and `price`; say whether any exist."""
        moves, yielding = np.flatnonzero(rooms > 0), np.flatnonzero(slack > 0)
        kind, column = np.divmod(moves, self.x.size)
        sign = np.where(kind < 2, 1.0, -1.0)
        give = sparse.eye_array(gaps.size, format="csc")[:, yielding]
        limits = np.concatenate([rooms[moves], slack[yielding], slack[yielding]]) / length
        cost = np.append(np.clip(costs[moves] / price, -HORIZON, HORIZON), [0] * 2 * yielding.size)
        limits[(limits > HORIZON) & (cost >= 0)] = np.inf
        limits[(limits > HORIZON) & (cost < 0)] = HORIZON
        answer = linprog(
            cost,
            A_eq=sparse.hstack([self.matrix[:, column] * sign, give, -give]),
            b_eq=gaps / length,
            bounds=np.column_stack([np.zeros(limits.size), limits]),
            options={"presolve": False},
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
