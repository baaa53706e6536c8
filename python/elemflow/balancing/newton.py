"""Semismooth Newton's method on the dual of the entropy and quadratic objectives."""

import numpy as np

from elemflow.balancing.dual import DualForm
from elemflow.balancing.normal_equations import RIDGE, NormalEquations
from elemflow.balancing.problem import Problem, Vector, ratio


class Newton:
    def __init__(self, problem: Problem, tol: float) -> None:
        self.form = DualForm(problem)
        self.system = NormalEquations(self.form.matrix)
        self.tol = tol
        self.levels = self.form.first_levels()
        self.x = self.form.values(self.levels)
        self.multipliers = np.zeros(self.form.targets.size)
        self.softness = 1e-3
        self.freedom = 10.0
        self.nit = 0
        self.recentre()

    def recentre(self) -> None:
        form, free = self.form, self.form.unmeasured
        if not free.size:
            return
        columns = self.system.squares[:, free].T
        old = form.rate[free]
        pull = ratio(self.levels[free] - form.prior[free], old)
        form.rate[free] = 0
        diagonal = self.system.squares @ form.curvature(self.x)
        diagonal[diagonal == 0] = diagonal.max() or 1.0
        self.freedom = min(self.freedom * 10, 1e7)
        form.rate[free] = ratio(np.full(free.size, self.freedom), columns @ (1 / diagonal))
        form.prior[free] = self.x[free]
        self.levels[free] = self.x[free] + form.rate[free] * pull
        self.x = form.values(self.levels)

    def gaps(self) -> tuple[Vector, Vector]:
        return self.form.targets - self.form.matrix @ self.x, self.form.sizes(self.x)

    def run(self, max_iter: int) -> None:
        form = self.form
        largest = form.sizes(self.x)
        while self.nit < max_iter:
            gaps, sizes = self.gaps()
            worst = ratio(np.abs(gaps), sizes).max(initial=0)
            free = form.unmeasured
            if free.size and worst < max(self.tol, 1 / self.freedom**2):
                self.recentre()
                gaps, sizes = self.gaps()
            is_open = np.abs(gaps) > self.tol * sizes
            largest = np.maximum(largest, sizes)
            collapsed = is_open & (sizes < 1e-12 * largest) & (form.targets == 0)
            if collapsed.any() and (collapsed == is_open).all():
                x = np.where(form.magnitudes.T @ collapsed > 0, 0, self.x)
                x = np.clip(x, form.lower, form.upper)
                if (np.abs(form.targets - form.matrix @ x) <= self.tol * form.sizes(x)).all():
                    self.x = x
                    return
            if not is_open.any():
                return
            self.nit += 1
            curvature = form.curvature(self.x)
            curvature[form.is_clipped(self.levels, self.x)] *= self.softness
            diagonal = self.system.squares @ curvature
            energy = ratio(gaps**2, diagonal)[is_open].sum()
            damping = RIDGE * diagonal
            if energy > 0:
                damping += ~is_open * np.minimum(
                    1e-4 * (self.tol * sizes) ** 2 / energy, 1e30 * diagonal
                )
            worst = ratio(np.abs(gaps), sizes).max()
            accuracy = np.maximum(min(0.03, worst) * worst, 0.1 * self.tol) * sizes
            rhs = gaps * (diagonal > 0) * (np.abs(gaps) > 1e-15 * sizes)
            step = self.system.solve(curvature, damping, diagonal + damping, rhs, accuracy)
            length = self.advance(step, rhs @ step, damping @ step**2)
            self.softness = min(self.softness * 10, 1e-2) if length < 0.1 else self.softness / 10
            if length == 0:
                return

    def advance(self, step: Vector, gain: float, drag: float) -> float:
        form = self.form
        if not gain > 0:
            return 0.0
        pull = self.system.transpose @ step
        change = form.rate * pull
        head = slice(form.n_entropy)
        rising = np.flatnonzero(change[head] > 5)
        room = np.maximum(-self.levels[rising], 0) + 5
        low, high, length = 0.0, np.inf, min(1.0, (room / change[rising]).min(initial=1.0))
        longest = length
        for _ in range(100):
            levels = self.levels + length * change
            x = form.values(levels)
            slope = (pull @ (x - self.x) + length * drag) / gain - 1
            if slope <= 0.1 and (slope >= -0.3 or length == longest):
                break
            low, high = (length, high) if slope < 0 else (low, length)
            length = (low + high) / 2 if low else high / min(1 + slope, 10)
        self.levels, self.x = levels, x
        self.multipliers += length * step
        return length
