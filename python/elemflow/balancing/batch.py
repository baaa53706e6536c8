"""The quadratic objective of `balance` for thousands of small problems of one shape.

`balance` spends some 30 ms on a problem of 50 values, alone or as a block of a large one. Here
all problems take the steps of a primal-dual interior-point method together, as stacks of dense
matrices. One that does not settle is left to `balance`, which can also prove a conflict.
"""

from dataclasses import dataclass, fields

import numpy as np
from scipy.optimize import Bounds, LinearConstraint

from elemflow.balancing.problem import Indices, Mask, Vector
from elemflow.balancing.result import BalanceResult
from elemflow.balancing.solve import balance

MAX_STEPS = 60
AT_ONCE = 256
# Absolute, so the largest values of each problem should be about 1.
TOLERANCE = 1e-12
RIDGE = 1e-15


@dataclass(frozen=True)
class Batch:
    """The arguments of `balance`, with the problems on the first axis and finite variances."""

    prior: Vector
    variance: Vector
    lower: Vector
    upper: Vector
    matrix: Vector
    row_lower: Vector
    row_upper: Vector
    row_variance: Vector

    def __getitem__(self, problems: Indices | Mask | slice) -> "Batch":
        return Batch(*(getattr(self, field.name)[problems] for field in fields(self)))

    def balance(self, problem: int) -> BalanceResult:
        rows = (self.matrix[problem], self.row_lower[problem], self.row_upper[problem])
        return balance(
            self.prior[problem],
            LinearConstraint(*rows),
            objective="quadratic",
            variance=self.variance[problem],
            constraint_variance=self.row_variance[problem],
            bounds=Bounds(self.lower[problem], self.upper[problem]),
        )


def balance_batch(batch: Batch) -> tuple[Vector, dict[int, BalanceResult]]:
    """The values by [problem, value], and the result of each problem that has no solution."""
    x, failures = np.empty(batch.prior.shape), {}
    with np.errstate(all="ignore"):
        for start in range(0, len(x), AT_ONCE):
            x[start : start + AT_ONCE] = _interior_point(batch[start : start + AT_ONCE])
    for problem in np.flatnonzero(np.isnan(x).any(axis=1)).tolist():
        result = batch.balance(problem)
        x[problem] = result.x
        if not result.success:
            failures[problem] = result
    return x, failures


def _interior_point(batch: Batch) -> Vector:
    """Mehrotra's method for A x − t + row_variance × y = 0, where each row's total t is bounded.

    `w` is x followed by t. Its finite bounds, lower and upper on axis 1, each have a `room` left to
    them and a `force`. A problem that has not settled gives NaN.
    """
    n_values = batch.prior.shape[1]
    is_off = ~(np.isfinite(batch.row_lower) | np.isfinite(batch.row_upper))
    is_given = batch.variance == 0
    matrix, row_variance = (
        batch.matrix * ~is_off[..., None],
        np.where(is_off, 1, batch.row_variance),
    )
    bounds = np.stack(
        [
            np.hstack([np.where(is_given, batch.prior, of_values), np.where(is_off, 0, of_rows)])
            for of_values, of_rows in (
                (batch.lower, batch.row_lower),
                (batch.upper, batch.row_upper),
            )
        ],
        axis=1,
    )
    is_free = bounds[:, 0] < bounds[:, 1]
    has_bound, side = np.isfinite(bounds) & is_free[:, None], np.array([[1.0], [-1.0]])
    weight = np.hstack([np.where(is_given, 0, 1 / batch.variance), np.zeros(is_off.shape)])
    pull = weight * np.hstack([batch.prior, np.zeros(is_off.shape)])

    margin = np.minimum(1, (bounds[:, 1] - bounds[:, 0]) / 2)
    w = np.clip(0, bounds[:, 0] + margin, bounds[:, 1] - margin)
    room = np.where(has_bound, side * (w[:, None] - bounds), 1)
    force = has_bound * (1 + np.abs(pull).max(axis=1))[:, None, None] / room
    y = np.zeros(is_off.shape)

    solved, left = np.full(batch.prior.shape, np.nan), np.arange(len(w))
    diagonal = np.arange(is_off.shape[1])
    for _ in range(MAX_STEPS):
        gaps = w[:, n_values:] - _times(matrix, w[:, :n_values]) - row_variance * y
        pushes = np.hstack([_times(matrix.mT, y), -y])
        slack = (pull - weight * w + pushes + (side * force).sum(axis=1)) * is_free
        sizes = 1 + np.abs(pull) + np.hstack([_times(np.abs(matrix.mT), np.abs(y)), np.abs(y)])
        products = room * force
        is_done = (
            (np.abs(gaps).max(axis=1) <= TOLERANCE)
            & (products.max(axis=(1, 2)) <= TOLERANCE)
            & ((np.abs(slack) / sizes).max(axis=1) <= 1e-9)
        )
        solved[left[is_done]] = w[is_done, :n_values]
        stays = ~is_done & np.isfinite(gaps + y).all(axis=1)
        if not stays.any():
            break
        if not stays.all():
            left, matrix, row_variance, is_free, has_bound, weight, pull = (
                array[stays]
                for array in (left, matrix, row_variance, is_free, has_bound, weight, pull)
            )
            w, y, room, force, gaps, slack, products = (
                array[stays] for array in (w, y, room, force, gaps, slack, products)
            )

        give = np.where(is_free, 1 / (weight + (force / room).sum(axis=1)), 0)
        normal = (matrix * give[:, None, :n_values]) @ matrix.mT
        normal[:, diagonal, diagonal] += row_variance + give[:, n_values:] + 1e-40
        scale = 1 / np.sqrt(normal[:, diagonal, diagonal])
        normal *= scale[:, None] * scale[..., None]
        normal[:, diagonal, diagonal] += RIDGE

        count = np.maximum(has_bound.sum(axis=(1, 2), keepdims=True), 1)
        mean, goal = products.sum(axis=(1, 2), keepdims=True) / count, np.zeros(room.shape)
        for _stage in ("predictor", "corrector"):
            push = (goal / room - force) * has_bound
            change = give * (slack + (side * push).sum(axis=1))
            needed = gaps - _times(matrix, change[:, :n_values]) + change[:, n_values:]
            more_y = scale * np.linalg.solve(normal, (scale * needed)[..., None])[..., 0]
            change += give * np.hstack([_times(matrix.mT, more_y), -more_y])
            more_room = side * change[:, None] * has_bound
            more_force = push - force * more_room / room
            fall = np.maximum(-more_room / room, np.where(has_bound, -more_force / force, 0))
            length = 1 / np.maximum(fall.max(axis=(1, 2), keepdims=True) / 0.995, 1)
            reached = (room + length * more_room) * (force + length * more_force)
            share = reached.sum(axis=(1, 2), keepdims=True) / count / mean
            goal = np.maximum(mean * share**3, TOLERANCE / 100) - length * more_room * more_force
        w, y = w + length[:, 0] * change, y + length[:, 0] * more_y
        room, force = room + length * more_room, force + length * more_force
    return solved


def _times(matrices: Vector, vectors: Vector) -> Vector:
    return (matrices @ vectors[..., None])[..., 0]
