"""Standard deviations after balancing, by first-order error propagation.

With B the constraints in units of the prior standard deviations, a sum c of the values keeps
the variance cᵀc - (Bc)ᵀ (BBᵀ)⁺ (Bc).
"""

import numpy as np
from scipy import sparse

from elemflow.balancing.elimination import Echelon, eliminate
from elemflow.balancing.equalities import as_equalities
from elemflow.balancing.inverse import inverse_forms
from elemflow.balancing.problem import Indices, Mask, Problem, Vector, ratio, scaled, with_entries


def standard_deviations(problem: Problem, x: Vector, multipliers: Vector) -> Vector:
    """Return one per value: 0 where it is fixed or on a bound, infinity where undetermined."""
    if problem.objective == "absolute":
        raise ValueError(
            "The absolute objective has no standard deviations, as its solution does not move "
            "smoothly with the data. Use the quadratic or the entropy objective."
        )
    form = as_equalities(problem)
    own, unknowns = slice(form.movable.size), form.unknowns(x)
    variance = form.variance.copy()
    if problem.objective == "entropy":
        variance[own] *= unknowns[own] / form.prior[own]
    pull = (problem.matrix.T @ multipliers)[form.movable]
    is_on_bound = (unknowns == form.lower) | (unknowns == form.upper)
    # A value that merely starts on its bound is not held by it.
    variance[own][is_on_bound[own] & ((pull != 0) | (unknowns != form.prior)[own])] = 0
    is_range = problem.row_lower < problem.row_upper
    variance[variance.size - np.count_nonzero(is_range) :] = 0
    matrix = form.matrix[~is_range | (multipliers != 0)]
    matrix = scaled(matrix, columns=(variance > 0).astype(float)).copy()
    matrix.eliminate_zeros()

    is_unmeasured = np.isinf(variance)
    prior_sd = np.sqrt(np.where(is_unmeasured, 0, variance))
    sums = sparse.eye_array(own.stop, variance.size, format="csr")
    if is_unmeasured.any():
        echelon = _eliminate_unmeasured(matrix, is_unmeasured)
        sums, matrix = echelon.substitute(sums), echelon.matrix[echelon.pivots.size :]
    echelon = eliminate(matrix, _unit_rows(matrix, prior_sd), prior_sd, 40 * matrix.nnz + 5e7)
    whitened = scaled(echelon.matrix, _unit_rows(echelon.matrix, prior_sd), prior_sd)

    before, after = _variances(whitened, scaled(sums, columns=prior_sd))
    # Where nearly all variance goes, the difference has few digits. The value is then the sum of
    # better known ones, whose variance has them all.
    again = np.flatnonzero(after < 1e-5 * before)
    if again.size:
        rewritten = echelon.substitute(sums[again])
        after[again] = _variances(whitened, scaled(rewritten, columns=prior_sd))[1]
    after[abs(sums) @ is_unmeasured > 0] = np.inf
    deviations = np.zeros(x.size)
    deviations[form.movable] = np.sqrt(after)
    return deviations


def undetermined_values(problem: Problem) -> Indices:
    """Return the unmeasured values that the equalities do not determine."""
    unmeasured = np.flatnonzero(np.isinf(problem.variance) & (problem.lower < problem.upper))
    if not unmeasured.size:
        return unmeasured
    matrix = problem.matrix[problem.row_lower == problem.row_upper][:, unmeasured]
    echelon = _eliminate_unmeasured(matrix, np.ones(unmeasured.size, dtype=bool))
    sums = echelon.substitute(sparse.eye_array(unmeasured.size, format="csr"))
    return unmeasured[np.diff(sums.indptr) > 0]


def _eliminate_unmeasured(matrix: sparse.csr_array, is_unmeasured: Mask) -> Echelon:
    weights = is_unmeasured.astype(float)
    return eliminate(matrix, _unit_rows(matrix, weights), weights)


def _unit_rows(matrix: sparse.csr_array, weights: Vector) -> Vector:
    lengths = np.sqrt(with_entries(matrix, matrix.data**2) @ weights**2)
    return ratio(np.ones(lengths.size), lengths)


def _variances(whitened: sparse.csr_array, sums: sparse.csr_array) -> tuple[Vector, Vector]:
    """Return the variance of each sum before and after balancing."""
    before = with_entries(sums, sums.data**2) @ np.ones(sums.shape[1])
    normal = sparse.csr_array(whitened @ whitened.T)
    removed = inverse_forms(normal, sparse.csr_array(sums @ whitened.T))
    return before, np.maximum(before - removed, 0)
