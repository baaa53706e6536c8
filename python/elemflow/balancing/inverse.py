"""Many quadratic forms bᵀ M⁺ b of one sparse matrix, without its full inverse."""

import numpy as np
from scipy import linalg, sparse

from elemflow.balancing.disjoint import disjoint_rows
from elemflow.balancing.problem import Vector, ratio, scaled, with_entries

DEPENDENT = 1e-12
MAX_SHORT_TERMS = 32
BATCH_CELLS = 2_000_000


def inverse_forms(normal: sparse.csr_array, vectors: sparse.csr_array) -> Vector:
    """Return bᵀ M⁺ b for each row b of `vectors`. M is semidefinite, with 1 or 0 on its diagonal.

    A short vector looks up its few entries of the inverse. A long one would need most of them,
    and is carried through the elimination instead.
    """
    counts = np.diff(vectors.indptr)
    is_long = counts > MAX_SHORT_TERMS
    marks, forms = _marks(vectors[~is_long]), np.zeros(counts.size)
    inverse, forms[is_long] = _invert(normal, marks.T @ marks, vectors[is_long])
    inverse.sort_indices()
    for count in np.unique(counts[(counts > 0) & ~is_long]):
        alike = np.flatnonzero(counts == count)
        for part in np.array_split(alike, 1 + alike.size * int(count) ** 2 // BATCH_CELLS):
            cells = vectors.indptr[part, None] + np.arange(count)
            rows, entries = vectors.indices[cells], vectors.data[cells]
            pairs = inverse[np.repeat(rows, count, axis=1).ravel(), np.tile(rows, count).ravel()]
            blocks = pairs.reshape(-1, count, count)
            forms[part] = np.einsum("ni,nij,nj->n", entries, blocks, entries)
    return forms


def _invert(
    normal: sparse.csr_array, wanted: sparse.csr_array, vectors: sparse.csr_array
) -> tuple[sparse.csr_array, Vector]:
    """Return a generalised inverse where `normal` or `wanted` has entries, and the vectors' forms.

    Rows that are not linked to each other are eliminated together, until a dense core is left.
    """
    size = normal.shape[0]
    wanted = _marks(sparse.csr_array(_marks(normal) + wanted + sparse.eye_array(size)))
    disjoint = disjoint_rows(_incidence(wanted)) if size > 300 else np.zeros(size, dtype=bool)
    if np.count_nonzero(disjoint) <= size / (20 if size <= 4000 else 100):
        inverse, forms = _dense_inverse(normal.toarray()), np.zeros(vectors.shape[0])
        batch = 1 + BATCH_CELLS // (size + 1)
        for first in range(0, forms.size, batch):
            part = vectors[first : first + batch].toarray()
            forms[first : first + batch] = np.sum(part @ inverse * part, axis=1)
        rows = np.repeat(np.arange(size), np.diff(wanted.indptr))
        return with_entries(wanted, inverse[rows, wanted.indices]), forms

    diagonal = normal.diagonal()[disjoint]
    own = ratio(1.0 * (diagonal > DEPENDENT), diagonal)
    coupling, links = normal[~disjoint][:, disjoint], wanted[~disjoint][:, disjoint]
    factors, heads = scaled(coupling, columns=own), vectors[:, disjoint]
    core, forms = _invert(
        sparse.csr_array(normal[~disjoint][:, ~disjoint] - factors @ coupling.T),
        wanted[~disjoint][:, ~disjoint] + links @ links.T,
        sparse.csr_array(vectors[:, ~disjoint] - heads @ factors.T),
    )
    forms += heads.power(2) @ own
    cross = sparse.csr_array(-(core @ factors).multiply(links))
    own = own - cross.multiply(factors).sum(axis=0)
    blocks = sparse.block_array([[core, cross], [cross.T, sparse.diags_array(own)]], format="csr")
    place = np.argsort(np.argsort(disjoint, kind="stable"))
    return blocks[place][:, place], forms


def _marks(matrix: sparse.csr_array) -> sparse.csr_array:
    return with_entries(matrix, np.ones(matrix.nnz))


def _incidence(pattern: sparse.csr_array) -> sparse.csr_array:
    """Return a matrix with one column for each pair of rows that `pattern` links."""
    pairs = sparse.triu(pattern, k=1, format="coo")
    cells = np.concatenate([pairs.row, pairs.col]), np.tile(np.arange(pairs.nnz), 2)
    return sparse.csr_array((np.ones(2 * pairs.nnz), cells), shape=(pattern.shape[0], pairs.nnz))


def _dense_inverse(normal: Vector) -> Vector:
    """Invert the independent rows, which a pivoted Cholesky factor finds; the rest get zeros."""
    inverse = np.zeros_like(normal)
    if normal.diagonal().max(initial=0) > DEPENDENT:
        factor, order, rank, _ = linalg.lapack.dpstrf(normal, tol=DEPENDENT)
        kept = order[:rank] - 1
        upper = np.triu(linalg.lapack.dpotri(factor[:rank, :rank])[0])
        inverse[np.ix_(kept, kept)] = upper + np.triu(upper, 1).T
    return inverse
