"""The careful path: a primal-dual interior-point method with Mehrotra's corrector.

It takes over where the dual method is slow or does not apply: unmeasured values, many bounds in
play at once, and variances so unequal that the multipliers cannot hold the answer's digits.
"""

import numpy as np

from elemflow.balancing.equalities import as_equalities
from elemflow.balancing.problem import Attempt, Mask, Problem, Vector
from elemflow.balancing.projection import Projection
from elemflow.balancing.proofs import conflicts_along
from elemflow.balancing.zeros import Vanishing

ROUNDING = 4e-15
# An unmeasured value gets this many times the largest variance. That decides nothing which the
# data decide, and keeps a value that they leave open near its prior.
UNMEASURED = 1e14


class InteriorPoint:
    """Each finite bound has a `room` left to it and a `force`; their products fall to zero."""

    def __init__(self, problem: Problem, tol: float) -> None:
        self.problem, self.tol = problem, tol
        self.form = form = as_equalities(problem)
        self.projection = Projection(form.matrix)
        self.magnitudes = abs(form.matrix)
        self.entropy = slice(form.movable.size if problem.objective == "entropy" else 0)
        below, above = (np.flatnonzero(np.isfinite(limit)) for limit in (form.lower, form.upper))
        self.bounded = np.concatenate([below, above])
        self.side = np.repeat([1.0, -1.0], [below.size, above.size])
        self.bound = np.concatenate([form.lower[below], form.upper[above]])

        self.is_measured = np.isfinite(form.variance)
        entries = self.magnitudes.data
        spread = entries.max(initial=1) / entries.min(initial=1)
        loosest = UNMEASURED * spread**2 * (form.variance[self.is_measured].max(initial=0) or 1)
        self.weight = 1 / np.where(self.is_measured, form.variance, loosest)

        # Starting too far out costs a few steps; starting too near a bound can cost all of them.
        x = np.clip(form.prior, form.lower, form.upper)
        known = np.abs(np.concatenate([x, form.prior, form.targets, form.sizes(x)]))
        self.smallest = known[known > 0].min(initial=known.max(initial=0) or 1)
        self.reach = 10 * max(known.max(initial=0), self.smallest)
        margin = np.minimum(self.reach, (form.upper - form.lower) / 2)
        self.x = np.clip(x, form.lower + margin, form.upper - margin)
        self.room = np.maximum(
            self.side * (self.x[self.bounded] - self.bound), margin[self.bounded]
        )
        self.multipliers = np.zeros(form.targets.size)
        slope, stiffness = self._derivatives()
        pressure = (np.abs(slope) + stiffness * margin).max(initial=0)
        self.force = 100 * pressure * self.reach / self.room

    def run(self, max_iter: int, patience: int) -> Attempt:
        """Go on from the present point, until `patience` steps in a row have been short."""
        form, tol = self.form, self.tol
        vanishing = Vanishing(self.problem, tol)
        blocked, length, nit, calm = 0, 1.0, 0, 0
        while nit < max_iter and blocked < patience and calm < 15:
            nit += 1
            before = self.x
            step, length = self._step(0.01 * tol if length > 0.5 else 0.2 * tol)
            if not np.isfinite(self.x).all():
                self.x = before
                break
            if length > 0.5 and self._is_complementary():
                calm += 1
                scale = np.maximum(np.abs(self.x), np.abs(form.prior)) + self.smallest
                if (np.abs(self.x - before) <= max(tol, 1e-7 if calm < 6 else 1e-4) * scale).all():
                    x = vanishing.finish(form.values(self._on_bounds()))
                    if x is None:
                        x = vanishing.finish(form.values(np.clip(self.x, form.lower, form.upper)))
                    if x is not None:
                        return Attempt(x, self._binding_multipliers(), nit, is_optimal=True)
            blocked = blocked + 1 if length < 0.05 else 0
            if blocked % 3 == 2:
                conflicts = conflicts_along(self.problem, step, tol)
                if conflicts.size:
                    return Attempt(form.values(self.x), self.multipliers, nit, conflicts=conflicts)
        return Attempt(form.values(np.clip(self.x, form.lower, form.upper)), self.multipliers, nit)

    def _derivatives(self) -> tuple[Vector, Vector]:
        prior, head = self.form.prior, self.entropy
        slope, stiffness = self.weight * (self.x - prior), self.weight.copy()
        growth = self.x[head] / prior[head]
        slope[head] = self.weight[head] * prior[head] * np.log(growth)
        stiffness[head] /= growth
        return slope, stiffness

    def _per_value(self, by_bound: Vector) -> Vector:
        return np.bincount(self.bounded, by_bound, self.x.size).astype(float, copy=False)

    def _final_gap(self) -> float:
        """Return the product of room and force at which no value feels the barrier any more."""
        scale = np.maximum(np.abs(self.x), np.abs(self.form.prior))
        scale[scale < self.smallest] = self.smallest
        head = self.entropy
        scale[head] = np.sqrt(
            np.abs(self.form.prior[head]) * (np.abs(self.x[head]) + self.smallest)
        )
        energy = self.weight * scale**2 * np.where(self.is_measured, 1e-18, 1e-4)
        return float(energy.min(initial=np.inf))

    def _is_complementary(self) -> bool:
        return bool((self.room * self.force <= self._final_gap()).all())

    def _step(self, negligible: float) -> tuple[Vector, float]:
        form, room, force, side = self.form, self.room, self.force, self.side
        slope, stiffness = self._derivatives()
        gap = room @ force / room.size if room.size else 0.0
        curvature = 1 / (stiffness + self._per_value(force / room) + gap / (100 * self.reach) ** 2)
        forces = np.abs(slope) + self._per_value(force)
        noise = ROUNDING * (self.magnitudes.T @ np.abs(self.multipliers) + forces)
        # Multipliers can be huge and cancel, most of all on redundant constraints. If that blurs
        # the pull on a value, the step finds them afresh instead of correcting them.
        felt = forces + stiffness * (np.abs(self.x) + self.smallest)
        is_blurred = (noise > 1e-9 * felt)[self.is_measured].any()
        kept = np.zeros(self.multipliers.size) if is_blurred else self.multipliers
        pull = form.matrix.T @ kept + self._per_value(side * force) - slope
        pull[np.abs(pull) <= (0 if is_blurred else noise)] = 0
        sizes = np.maximum(form.sizes(self.x), ROUNDING * (self.magnitudes @ np.abs(self.x)))
        self.projection.update(
            curvature, form.targets - form.matrix @ self.x, sizes, max(negligible, ROUNDING)
        )
        if is_blurred and self._is_complementary():
            self.projection.recombine()

        def direction(goal: Vector) -> tuple[Vector, Vector, Vector, Vector, float]:
            push = goal / room - force
            step, change = self.projection.solve(curvature * (pull + self._per_value(side * push)))
            more_room = side * change[self.bounded]
            more_force = push - force * more_room / room
            fall = max((-more_room / room).max(initial=0), (-more_force / force).max(initial=0))
            return step, change, more_room, more_force, 1 / max(fall, 1e-9)

        step, change, more_room, more_force, longest = direction(np.zeros(room.size))
        length = 1.0
        if room.size:
            length = min(longest, 1)
            reached = (room + length * more_room) @ (force + length * more_force) / room.size
            goal = max(gap * np.clip((reached / gap) ** 3, 1e-4, 1), 0.01 * self._final_gap())
            step, change, more_room, more_force, longest = direction(
                goal - length * more_room * more_force
            )
            if longest < 0.1:
                step, change, more_room, more_force, longest = direction(
                    np.full(room.size, gap / 2)
                )
            length = min(1, longest * (0.999 if longest > 0.99 else 0.95))
        self.multipliers = step if is_blurred else kept + length * step
        self.room, self.force = room + length * more_room, force + length * more_force
        self.x = self.x + length * change
        self._reconcile()
        return step, length

    def _reconcile(self) -> None:
        """Let the smaller of a value and its room, which has more digits, define the other."""
        values = self.x[self.bounded]
        is_near = self.room < np.abs(self.bound) / 2
        is_near |= self.bound == 0
        is_near &= self.room <= (self.form.upper - self.form.lower)[self.bounded] / 2
        self.x[self.bounded[is_near]] = (self.bound + self.side * self.room)[is_near]
        distance = self.side * (values - self.bound)
        self.room = np.where(is_near | (distance <= 0), self.room, distance)

    def _on_bounds(self) -> Vector:
        """Return the values, with those that only the barrier keeps off a bound put on it."""
        x = np.clip(self.x, self.form.lower, self.form.upper)
        is_held = self._is_held()
        x[self.bounded[is_held]] = self.bound[is_held]
        return x

    def _is_held(self) -> Mask:
        scale = np.maximum(np.abs(self.x), np.abs(self.form.prior)) + self.smallest
        is_pressed = self.force > self._derivatives()[1][self.bounded] * self.room
        return is_pressed & (self.room < 1e-9 * scale[self.bounded])

    def _binding_multipliers(self) -> Vector:
        """Return the multipliers, with an exact zero for each inequality that has room."""
        is_range = self.problem.row_lower < self.problem.row_upper
        is_held = self._per_value(self._is_held().astype(float)) > 0
        multipliers = self.multipliers.copy()
        multipliers[is_range] *= is_held[is_held.size - np.count_nonzero(is_range) :]
        return multipliers
