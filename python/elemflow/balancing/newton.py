"""The fast path: semismooth Newton's method on the dual, with one unknown per constraint."""

import numpy as np

from elemflow.balancing.normal_equations import give_way, normal_equations
from elemflow.balancing.problem import Attempt, Mask, Problem, Vector, ratio
from elemflow.balancing.proofs import conflicts_along
from elemflow.balancing.zeros import Vanishing

# A factor of e^200 either way is beyond any data, and its square is still a float.
MAX_LOG_GROWTH = 200.0
# The most that one step may raise a value above its prior or its present size, as a logarithm.
MAX_STEP_GROWTH = 10.0
MAX_STEPS = 100
MAX_POLISHED_TERMS = 2000
MAX_BLUR = 1e-8
MAX_STEPS_WITHOUT_PROGRESS = 15


class Newton:
    """Each value follows from the pull `matrix.T @ multipliers` of the constraints on it.

    Its level moves by `rate` per unit of pull. The value is `prior * exp(level)` for entropy and
    the level itself for least squares, clipped to its bounds. Any such point is optimal for the
    totals that it has, so the only thing left to do is to close the constraints.
    """

    def __init__(self, problem: Problem, tol: float) -> None:
        self.problem, self.tol = problem, tol
        self.system = normal_equations(problem.matrix)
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
        # How much more the last step took than the diagonal foretold.
        self.stiffness = 1.0
        self.travel = np.zeros(self.is_range.size)

    def run(self, max_iter: int, start: Vector | None) -> Attempt:
        problem, tol = self.problem, self.tol
        if start is not None:
            self._resume(start)
        vanishing = Vanishing(problem, tol)
        best, best_at, nit, step = np.full(2, np.inf), 0, 0, self.multipliers
        while True:
            gaps, sizes, sides = self._gaps()
            misses = ratio(np.abs(gaps), sizes)
            is_open = ~(misses <= tol)
            if not is_open.any():
                is_optimal = not self._is_blurred()
                if 0 < nit < max_iter and problem.matrix.nnz <= MAX_POLISHED_TERMS:
                    self._polish(gaps, sizes, sides)
                return Attempt(self.x, self.multipliers, nit, is_optimal)
            if nit > 3 and not (is_open & ~vanishing.rows(sizes)).any():
                x = vanishing.finish(self.x)
                if x is not None:
                    return Attempt(x, self.multipliers, nit, is_optimal=not self._is_blurred())
            distance = np.array([misses[is_open].sum(), np.abs(gaps[is_open]).sum()])
            if (distance < 0.5 * best).any():
                best, best_at = np.where(distance < 0.5 * best, distance, best), nit
            is_stuck = nit - best_at >= MAX_STEPS_WITHOUT_PROGRESS or not np.isfinite(gaps).all()
            if (nit - best_at) % 4 == 3:
                conflicts = conflicts_along(problem, step, tol)
                if conflicts.size:
                    return Attempt(self.x, self.multipliers, nit, conflicts=conflicts)
            if is_stuck or nit >= min(max_iter, MAX_STEPS):
                return Attempt(self.x, self.multipliers, nit)
            nit += 1
            gaps[misses <= 0.1 * tol] = 0
            step, damping = self._direction(gaps, sizes, sides, is_open, tol)
            length = self._advance(step, gaps, damping, MAX_STEP_GROWTH, self._longest(step))
            self.softness = min(self.softness * 10, 1e-2) if length < 0.1 else self.softness / 10

    def _is_blurred(self) -> bool:
        """Say whether multipliers so large have cancelled that their rounding shows in a value."""
        noise = np.finfo(float).eps * (self.problem.magnitudes.T @ self.travel)
        noise *= np.abs(self.rate)
        if self.is_entropy:
            suspects = np.flatnonzero(noise > MAX_BLUR)
            noise = noise[suspects] * np.abs(self.x[suspects])
        else:
            suspects = np.flatnonzero(noise > MAX_BLUR * np.abs(self.base))
            noise = noise[suspects]
        x, problem = self.x[suspects], self.problem
        is_free = (problem.lower[suspects] < x) & (x < problem.upper[suspects])
        scale = np.abs(x) + np.abs(self.base[suspects])
        return bool((is_free & (scale > 0) & (noise > max(MAX_BLUR, self.tol) * scale)).any())

    def _polish(self, gaps: Vector, sizes: Vector, sides: Vector) -> None:
        """Take one more step if it helps: a small problem gains many digits at little cost."""
        x, multipliers, misses = self.x, self.multipliers, ratio(np.abs(gaps), sizes)
        if misses.max() > 1e-14:
            step, damping = self._direction(gaps, sizes, sides, misses > 1e-14, 1e-14)
            self._advance(step, gaps, damping, MAX_STEP_GROWTH, 1.0)
            gaps, sizes, _ = self._gaps()
            if not ratio(np.abs(gaps), sizes).max() < misses.max():
                self.x, self.multipliers = x, multipliers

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
        self._advance(start, gaps, problem.row_variance, MAX_LOG_GROWTH, 1.0)

    def _direction(
        self, gaps: Vector, sizes: Vector, sides: Vector, is_open: Mask, tol: float
    ) -> tuple[Vector, Vector]:
        curvature = self.rate * self.x if self.is_entropy else self.rate
        if self.has_bounds:
            is_held = (self.x == self.problem.lower) | (self.x == self.problem.upper)
            curvature = curvature * (1.0 * ~is_held + self.softness * is_held)
        diagonal = self.system.weigh(curvature) + self.problem.row_variance
        energy = ratio(gaps**2, diagonal)[is_open].sum()
        damping = (
            give_way(self.stiffness * energy, diagonal, tol * sizes) + self.problem.row_variance
        )
        diagonal += damping - self.problem.row_variance
        worst = ratio(np.abs(gaps), sizes).max()
        accuracy = np.maximum(min(0.1, worst) * worst, 0.1 * tol) * sizes

        # An inequality can only push one way. One that would have to pull is let go instead.
        matrix, is_released = self.problem.matrix, self.is_range & (sides == 0)
        for _ in range(5):
            self.system.damp(damping, diagonal * ~is_released)
            step = -self.multipliers * is_released
            shift = matrix @ (curvature * (matrix.T @ step)) if step.any() else 0
            step += self.system.solve(gaps - shift, accuracy)
            is_pulling = self.is_range & (sides * (self.multipliers + step) < 0)
            if not is_pulling.any():
                break
            is_released |= is_pulling
        self.stiffness = max(gaps @ step / energy, 1.0) if energy else 1.0
        return np.where(is_pulling, -self.multipliers, step), damping

    def _longest(self, step: Vector) -> float:
        """Return how far `step` may be stretched before an inequality would start to pull."""
        is_easing = self.is_range & (step * self.multipliers < 0)
        return float((-self.multipliers[is_easing] / step[is_easing]).min(initial=4.0))

    def _advance(
        self, step: Vector, gaps: Vector, damping: Vector, most: float, longest: float
    ) -> float:
        """Move along `step` until the dual's slope is about zero, and return the share taken.

        The slope is summed from changes: the dual's own value would drown small constraints.
        """
        gain, drag = gaps @ step, damping @ step**2
        if not 0 < gain < np.inf:
            return 0.0
        pull = self.problem.matrix.T @ step
        change = self.rate * pull
        if self.is_entropy and longest * change.max(initial=0) > most:
            rising = np.flatnonzero(longest * change > most)
            room = np.maximum(-self.levels[rising], 0) + most
            longest = min(longest, (room / change[rising]).min())
        low, high, length = 0.0, np.inf, min(longest, 1.0)
        for _ in range(60):
            levels = self.levels + (change if length == 1 else length * change)
            x = self._values(levels)
            slope = (pull @ (x - self.x) + length * drag) / gain - 1
            # A value that must shrink by orders of magnitude loses only a factor e in a full step.
            is_short = slope < (-0.3 if length <= 1 or high < np.inf else 0) and length < longest
            if slope <= 0.3 and not is_short:
                self.levels, self.x = levels, x
                moved = self.multipliers + length * step
                # A released inequality must be at exactly zero, as its sign picks its limit.
                is_released = self.is_range & (np.abs(moved) <= 1e-14 * np.abs(self.multipliers))
                self.multipliers = np.where(is_released, 0, moved)
                self.travel += length * np.abs(step)
                return length
            low, high = (length, high) if slope < 0 else (low, length)
            if high == np.inf:
                length = min(2 * length, longest)
            else:
                length = (low + high) / 2 if low else high / np.fmin(1 + slope, 10)
        return 0.0
