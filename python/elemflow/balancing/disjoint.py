"""Find many constraints that share no unknown with each other, such as all product balances."""

import numpy as np
from scipy import sparse

from elemflow.balancing.problem import Indices, Mask


def disjoint_rows(matrix: sparse.csr_array) -> Mask:
    """Constraints usually come in blocks of one kind, so their own order is tried first."""
    counts = np.diff(matrix.indptr)
    order = np.arange(counts.size)
    best = _first_come(matrix, order, rounds=1)
    if best.sum() >= 0.45 * counts.size:
        return best
    shortest_first = np.argsort(np.argsort(counts + np.random.default_rng(0).random(counts.size)))
    others = (_first_come(matrix, ranks, rounds=3) for ranks in (order[::-1], shortest_first))
    return max([best, *others], key=np.count_nonzero)


def _first_come(matrix: sparse.csr_array, ranks: Indices, rounds: int) -> Mask:
    """Choose each row that has the lowest rank in all of its columns, then again among the rest."""
    counts, last = np.diff(matrix.indptr), ranks.size
    starts = matrix.indptr[:-1][counts > 0]
    is_chosen, is_open = counts == 0, counts > 0
    for _ in range(rounds):
        if not is_open.any():
            break
        claims = np.where(is_chosen, -1, np.where(is_open, ranks, last)).astype(np.int32)
        first = np.full(matrix.shape[1], last, dtype=np.int32)
        np.minimum.at(first, matrix.indices, np.repeat(claims, counts))
        rival = np.full(last, -1)
        rival[counts > 0] = np.minimum.reduceat(first.take(matrix.indices), starts)
        is_chosen |= is_open & (rival == ranks)
        is_open &= ~is_chosen & (rival >= 0)
    return is_chosen
