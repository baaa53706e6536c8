"""The fast path: semismooth Newton's method on the dual, with one unknown per constraint."""

import numpy as np

from elemflow.balancing.normal_equations import NormalEquations, give_way
from elemflow.balancing.problem import Attempt, Mask, Problem, Vector, ratio
from elemflow.balancing.proofs import conflicts_along
from elemflow.balancing.zeros import Vanishing

# A factor of e^200 either way is beyond any data, and its square is still a float.
MAX_LOG_GROWTH = 200.0
MAX_STEPS = 100
MAX_STEPS_WITHOUT_PROGRESS = 15


class Newton:
    """Each value follows from the pull `matrix.T @ multipliers` of the constraints on it.

    Its level moves by `rate` per unit of pull. The value is `prior * exp(level)` for entropy and
    the level itself for least squares, clipped to its bounds. Any such point is optimal for the
    totals that it has, so the only thing left to do is to close the constraints.
    """

    def __init__(self, problem: Problem, tol: float) -> None:
        self.problem, self.tol = problem, tol
        self.system = NormalEquations(problem.matrix)
        self.is_entropy = problem.objective == "entropy"
        self.is_range = problem.row_lower < problem.row_upper
        lower, upper = problem.lower, problem.upper
        is_movable = lower < upper
        self.base = np.where(is_movable, problem.prior, lower)
        self.rate = np.where(is_movable, problem.variance, 0)
        if self.is_entropy:
            self.rate = ratio(self.rate, self.base)
            self.levels = np.zeros(lower.size)
            is_bounded = (np.isfinite(lower) & (lower != 0)) | (np.isfinite(upper) & (upper != 0))
        else:
            self.levels = self.base
            is_bounded = np.isfinite(lower) | np.isfinite(upper)
        self.has_bounds = (is_bounded & is_movable).any()
        self.x = self._values(self.levels)
        self.multipliers = np.zeros(self.is_range.size)
        # A value held by a bound keeps this share of its curvature, so that it can come free.
        self.softness = 1e-3

    def run(self, max_iter: int, start: Vector | None) -> Attempt:
        problem, tol = self.problem, self.tol
        if start is not None:
            self._resume(start)
        vanishing = Vanishing(problem, tol)
        best, best_at, nit, step = np.inf, 0, 0, self.multipliers
        while True:
            gaps, sizes, sides = self._gaps()
            misses = ratio(np.abs(gaps), sizes)
            is_open = ~(misses <= tol)
            if not is_open.any():
                return Attempt(self.x, self.multipliers, nit, is_optimal=True)
            if nit > 3 and not (is_open & ~vanishing.rows(sizes)).any():
                x = vanishing.finish(self.x)
                if x is not None:
                    return Attempt(x, self.multipliers, nit, is_optimal=True)
            distance = misses[is_open].sum()
            if distance < 0.7 * best:
                best, best_at = distance, nit
            is_stuck = nit - best_at >= MAX_STEPS_WITHOUT_PROGRESS or not np.isfinite(distance)
            if (nit - best_at) % 4 == 3:
                conflicts = conflicts_along(problem, step, tol)
                if conflicts.size:
                    return Attempt(self.x, self.multipliers, nit, conflicts=conflicts)
            if is_stuck or nit >= min(max_iter, MAX_STEPS):
                return Attempt(self.x, self.multipliers, nit)
            nit += 1
            gaps[misses <= 0.1 * tol] = 0
            step, damping = self._direction(gaps, sizes, sides, is_open)
            length = self._advance(step, gaps, damping)
            self.softness = min(self.softness * 10, 1e-2) if length < 0.1 else self.softness / 10

    def _values(self, levels: Vector) -> Vector:
        values = levels
        if self.is_entropy:
            values = np.clip(levels, -MAX_LOG_GROWTH, MAX_LOG_GROWTH)
            np.exp(values, out=values)
            values *= self.base
        if self.has_bounds:
            values = np.maximum(values, self.problem.lower)
            np.minimum(values, self.problem.upper, out=values)
        return values

    def _gaps(self) -> tuple[Vector, Vector, Vector]:
        """Return each row's gap and size, and the limit it is held to: 1 lower, -1 upper."""
        problem, y = self.problem, self.multipliers
        totals = problem.matrix @ self.x
        limits = np.clip(totals, problem.row_lower, problem.row_upper)
        limits = np.where(y > 0, problem.row_lower, np.where(y < 0, problem.row_upper, limits))
        gaps = limits - totals - problem.row_variance * y
        sizes = np.maximum(problem.magnitudes @ np.abs(self.x), np.abs(limits))
        return gaps, sizes, np.sign(np.where(y != 0, y, gaps))

    def _resume(self, start: Vector) -> None:
        """Go towards earlier multipliers, as far as that helps this problem."""
        problem = self.problem
        limits = np.where(start > 0, problem.row_lower, problem.row_upper)
        is_usable = np.isfinite(limits) & np.isfinite(start)
        start = np.where(is_usable, start, 0)
        gaps = np.where(is_usable, limits - problem.matrix @ self.x, 0)
        self._advance(start, gaps, problem.row_variance)

    def _direction(
        self, gaps: Vector, sizes: Vector, sides: Vector, is_open: Mask
    ) -> tuple[Vector, Vector]:
        curvature = self.rate * self.x if self.is_entropy else self.rate
        if self.has_bounds:
            is_held = (self.x == self.problem.lower) | (self.x == self.problem.upper)
            curvature = curvature * (1.0 * ~is_held + self.softness * is_held)
        diagonal = self.system.squares @ curvature + self.problem.row_variance
        damping = give_way(gaps * is_open, diagonal, self.tol * sizes) + self.problem.row_variance
        diagonal += damping - self.problem.row_variance
        worst = ratio(np.abs(gaps), sizes).max()
        accuracy = np.maximum(min(0.03, worst) * worst, 0.1 * self.tol) * sizes

        # An inequality can only push one way. One that would have to pull is let go instead.
        is_released = self.is_range & (sides == 0)
        for _ in range(5):
            self.system.update(curvature, damping, diagonal * ~is_released)
            step = -self.multipliers * is_released
            step += self.system.solve(
                gaps - self.system.product(step) if step.any() else gaps, accuracy
            )
            is_pulling = self.is_range & (sides * (self.multipliers + step) < 0)
            if not is_pulling.any():
                break
            is_released |= is_pulling
        return np.where(is_pulling, -self.multipliers, step), damping

    def _advance(self, step: Vector, gaps: Vector, damping: Vector) -> float:
        """Move along `step` until the dual's slope is about zero, and return the share taken.

        The slope is summed from changes: the dual's own value would drown small constraints.
        """
        gain, drag = gaps @ step, damping @ step**2
        if not 0 < gain < np.inf:
            return 0.0
        pull = self.system.transpose @ step
        change = self.rate * pull
        longest = 1.0
        if self.is_entropy and change.max(initial=0) > 5:
            rising = np.flatnonzero(change > 5)
            room = np.maximum(-self.levels[rising], 0) + 5
            longest = min(1.0, (room / change[rising]).min())
        low, high, length = 0.0, np.inf, longest
        for _ in range(60):
            levels = self.levels + (change if length == 1 else length * change)
            x = self._values(levels)
            slope = (pull @ (x - self.x) + length * drag) / gain - 1
            if slope <= 0.3 and (slope >= -0.3 or length == longest):
                self.levels, self.x = levels, x
                self.multipliers = self.multipliers + length * step
                return length
            low, high = (length, high) if slope < 0 else (low, length)
            length = (low + high) / 2 if low else high / np.fmin(1 + slope, 10)
        return 0.0
