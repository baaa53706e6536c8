"""Seeded problems for the property tests, and Clarabel's answer to them."""

import clarabel
import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint


def random_problem(seed, objective, decades=(0, 2), size=25, feasible=True):
    """Return the arguments of `balance`, with every feature mixed in at random.

    The constraints are built around a known point, so `feasible` problems have a solution.
    """
    rng = np.random.default_rng(seed)
    n = rng.integers(2, size)
    m = rng.integers(1, n + 2)

    def some(count, share):
        return rng.random(count) < share * rng.integers(2)

    truth = 10 ** rng.uniform(*decades, n) * np.where(some(n, 0.2), -1, 1)
    prior = truth * rng.lognormal(0, rng.choice([0.1, 0.5, 2]), n)
    truth[some(n, 0.15)] = 0
    is_zero = some(n, 0.1)
    prior[is_zero] = truth[is_zero] = 0
    variance = [np.abs(prior), prior**2, np.abs(prior) * 10 ** rng.uniform(-2, 2, n), np.ones(n)][
        rng.integers(4)
    ].copy()
    is_fixed = some(n, 0.15)
    prior[is_fixed], variance[is_fixed] = truth[is_fixed], 0
    if objective != "entropy":
        variance[some(n, 0.15)] = np.inf

    entries = rng.choice([-1.0, 1.0, 1.0], (m, n))
    if rng.integers(2):
        entries *= rng.choice([0.125, 0.5, 1, 2, 3], (m, n))
    matrix = entries * (rng.random((m, n)) < min(rng.uniform(1.5, 6) / n, 0.7))
    if m > 2 and rng.integers(2):
        matrix[-1] = matrix[0] + matrix[1]
    totals, sizes = matrix @ truth, np.abs(matrix) @ np.abs(truth)
    if not feasible:
        totals += sizes * rng.normal(0, 0.3, m) * (rng.random(m) < 0.4)

    def widths(count):
        return rng.choice([0, 0.01, 0.3, np.inf], count, p=[0.1, 0.2, 0.3, 0.4])

    is_range, is_soft, is_bounded = some(m, 0.4), some(m, 0.3), some(n, 0.6)
    scale = np.where(sizes > 0, sizes, 1)
    totals += is_soft * scale * rng.normal(0, 0.2, m)
    reach = np.where(truth != 0, np.abs(truth), 1)
    return {
        "prior": prior,
        "constraints": LinearConstraint(
            sparse.csr_array(matrix),
            totals - np.where(is_range, widths(m), 0) * scale,
            totals + np.where(is_range, widths(m), 0) * scale,
        ),
        "objective": objective,
        "variance": variance,
        "constraint_variance": is_soft * (scale * 10 ** rng.uniform(-2, 0, m)) ** 2,
        "bounds": Bounds(
            truth - np.where(is_bounded, widths(n), np.inf) * reach,
            truth + np.where(is_bounded, widths(n), np.inf) * reach,
        ),
    }


def misses(problem, x):
    rows = problem["constraints"]
    totals = rows.A @ x
    return np.abs(totals - np.clip(totals, rows.lb, rows.ub))


def assert_feasible(problem, x, tol=1e-9):
    is_hard = problem["constraint_variance"] == 0
    sizes = abs(problem["constraints"].A) @ np.abs(x)
    assert (misses(problem, x) <= 1.001 * tol * sizes)[is_hard].all()
    assert ((problem["bounds"].lb <= x) & (x <= problem["bounds"].ub)).all()
    assert (x == problem["prior"])[problem["variance"] == 0].all()
    if problem["objective"] == "entropy":
        assert ((x * problem["prior"] > 0) | (x == 0)).all()


def cost(problem, x):
    """The objective, written out from its definition."""
    prior, variance = problem["prior"], problem["variance"]
    is_soft, moves = problem["constraint_variance"] > 0, variance > 0
    errors = misses(problem, x)[is_soft] / np.sqrt(problem["constraint_variance"][is_soft])
    changes = (x - prior)[moves] / np.sqrt(variance[moves])
    if problem["objective"] == "absolute":
        return np.abs(changes).sum() + errors.sum()
    if problem["objective"] == "quadratic":
        return (changes @ changes + errors @ errors) / 2
    moves &= prior != 0
    old, new = np.abs(prior[moves]), np.abs(x[moves])
    terms = new * np.log(np.maximum(new, 1e-300) / old) - new + old
    return (old / variance[moves]) @ terms + errors @ errors / 2


def solve_with_clarabel(problem):
    """Return Clarabel's status and x. Its unknowns are x, the soft errors, and their costs."""
    prior, variance, rows = problem["prior"], problem["variance"], problem["constraints"]
    n, m = prior.size, rows.A.shape[0]
    objective = problem["objective"]
    centres = np.concatenate([prior, np.zeros(m)])
    variances = np.concatenate([variance, problem["constraint_variance"]])
    if objective == "entropy":
        variances[:n][prior == 0] = 0
    moves = variances > 0
    weights = np.divide(1, variances, out=np.zeros(n + m), where=moves)
    values, costs = np.split(np.eye(2 * (n + m)), 2)

    limited = np.vstack([rows.A @ values[:n] - values[n:], values[:n]])
    lower = np.concatenate([rows.lb, problem["bounds"].lb])
    upper = np.concatenate([rows.ub, problem["bounds"].ub])
    is_equal = lower == upper
    has_lower, has_upper = np.isfinite(lower) & ~is_equal, np.isfinite(upper) & ~is_equal
    equal = [(limited[is_equal], lower[is_equal]), (values[~moves], centres[~moves])]
    below = [(limited[has_upper], upper[has_upper]), (-limited[has_lower], -lower[has_lower])]
    squares, linear, exponential = weights.copy(), np.zeros(2 * (n + m)), []
    has_cost = np.zeros(n + m, dtype=bool)
    if objective == "absolute":
        has_cost, squares = weights > 0, 0 * weights
        linear[n + m :] = np.sqrt(weights)
        below += [((s * values - costs)[has_cost], s * centres[has_cost]) for s in (1, -1)]
    if objective == "entropy":
        has_cost[:n], squares[:n] = moves[:n], 0
        for j in np.flatnonzero(has_cost):
            # (-cost, z, 1) in the exponential cone means cost >= z ln z, with z = x / x0.
            linear += prior[j] ** 2 * weights[j] * (costs[j] - values[j] / prior[j])
            exponential.append(([costs[j], -values[j] / prior[j], 0 * costs[j]], [0, 0, 1]))
    equal.append((costs[~has_cost], np.zeros(np.count_nonzero(~has_cost))))
    linear[: n + m] -= squares * centres

    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = 1e-10
    blocks, limits = zip(*equal, *below, *exponential, strict=True)
    solution = clarabel.DefaultSolver(
        sparse.diags_array(np.concatenate([squares, 0 * squares]), format="csc"),
        linear,
        sparse.csc_array(np.vstack(blocks)),
        np.concatenate(limits),
        [
            clarabel.ZeroConeT(sum(len(limit) for _, limit in equal)),
            clarabel.NonnegativeConeT(sum(len(limit) for _, limit in below)),
            *[clarabel.ExponentialConeT() for _ in exponential],
        ],
        settings,
    ).solve()
    return str(solution.status), np.array(solution.x[:n])


def side_by_side(problems, units, variance_power):
    """Join independent problems, each in its own unit, which changes none of their solutions."""

    def joined(pick, power=1):
        return np.concatenate([pick(p) * u**power for p, u in zip(problems, units, strict=True)])

    return {
        "prior": joined(lambda p: p["prior"]),
        "constraints": LinearConstraint(
            sparse.block_diag([p["constraints"].A for p in problems], format="csr"),
            joined(lambda p: p["constraints"].lb),
            joined(lambda p: p["constraints"].ub),
        ),
        "objective": problems[0]["objective"],
        "variance": joined(lambda p: p["variance"], variance_power),
        "constraint_variance": joined(lambda p: p["constraint_variance"], variance_power),
        "bounds": Bounds(joined(lambda p: p["bounds"].lb), joined(lambda p: p["bounds"].ub)),
    }


def in_other_units(problem, seed):
    """Give each value and each constraint a unit of its own. Returns the values' factors too."""
    rng, rows, bounds = np.random.default_rng(seed), problem["constraints"], problem["bounds"]
    per_row, per_value = (2.0 ** rng.integers(-30, 34, count) for count in rows.A.shape)
    matrix = sparse.csr_array(rows.A * per_row[:, None] / per_value)
    return problem | {
        "prior": problem["prior"] * per_value,
        "constraints": LinearConstraint(matrix, rows.lb * per_row, rows.ub * per_row),
        "variance": problem["variance"] * per_value**2,
        "constraint_variance": problem["constraint_variance"] * per_row**2,
        "bounds": Bounds(bounds.lb * per_value, bounds.ub * per_value),
    }, per_value
