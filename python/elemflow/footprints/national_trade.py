"""A country's imports and exports, shared out over the sectors and users of its partners.

Each share starts from the multi-regional table's own pattern and leaves it only as far as the
national totals demand. So a table that agrees with those totals comes back unchanged.
"""

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint

from elemflow.balancing import balance
from elemflow.errors import InputError
from elemflow.footprints.national import NationalTable
from elemflow.footprints.system import Floats, Mask, Note, Positions, grouping, list_labels, ratio


def spread(pattern: Floats, totals: Floats, fallback: Floats) -> Floats:
    """Bring each column of `pattern` to its total; an empty column follows `fallback`.

    Cells move in proportion to their size, which is plain scaling where none is negative.
    """
    weights = np.where(pattern.any(axis=0), np.abs(pattern), fallback)
    moved = pattern + (totals - pattern.sum(axis=0)) * ratio(weights, weights.sum(axis=0))
    return np.where(totals == 0, 0.0, moved)


def split_exports(
    table: NationalTable, pattern: Floats, markets: Floats, buyers: pd.Index
) -> Floats:
    """Return national products by foreign users.

    Args:
        table: The national table.
        pattern: The same deliveries in the multi-regional table.
        markets: Weights of the users where `pattern` has nothing for a partner.
        buyers: The region of each foreign user.
    """
    partners = buyers.unique()
    by_partner = grouping(buyers, partners)
    shares = table.customers.reindex(columns=partners, fill_value=0).to_numpy()
    totals = np.where(
        shares.any(axis=1, keepdims=True),
        shares * table.exports[:, None],
        spread((pattern @ by_partner).T, table.exports, (markets @ by_partner).T).T,
    )
    exports = np.zeros(pattern.shape)
    for at, partner in enumerate(partners):
        users = buyers == partner
        exports[:, users] = spread(pattern[:, users].T, totals[:, at], markets[:, users].T).T
    return exports


def split_use(
    table: NationalTable,
    product: int,
    domestic: Floats,
    imported: Floats,
    sellers: pd.Series,
    is_stock: Mask,
) -> tuple[Floats, Floats, list[Note]]:
    """Return one product's domestic use, and its imports as foreign sectors by national users.

    Args:
        table: The national table.
        product: The product's position in it.
        domestic: Domestic use of the product in the multi-regional table, by national user.
        imported: Its imports there, as foreign sectors by national users.
        sellers: The output of these sectors, indexed by their region.
        is_stock: The users that may take negative amounts.
    """
    name, use, imports = table.products[product], table.use[product], table.imports[product]
    known = table.by_origin and [part[product] for part in table.by_origin]
    if not (known[1].any() if known else imports):
        return use, np.zeros(imported.shape), []
    if sellers.empty:
        raise InputError(
            f"{table.region} imports '{name}', but no other region of the multi-regional table "
            "makes a sector that the concordance links it to. Link it to another one."
        )
    groups, partners = pd.factorize(sellers.index)
    shares = table.suppliers.iloc[product]
    absent = shares[(shares != 0) & ~shares.index.isin(partners)]
    detail = (
        f"{absent.sum():.1%} of imports come from {list_labels(absent.index)}, where the "
        "multi-regional table makes none. They count as from the other partners."
    )
    notes = [Note(table.region, name, "imports_moved", detail)] if len(absent) else []

    by_partner = grouping(sellers.index, partners)
    bought, made = imported.sum(axis=1) @ by_partner, sellers.to_numpy() @ by_partner
    given = shares.reindex(partners, fill_value=0).to_numpy()
    totals = spread((given if given.any() else bought)[:, None], imports, made[:, None])[:, 0]
    sizes = np.abs(imported).sum(axis=1)
    weights = np.where(np.bincount(groups, sizes)[groups] > 0, sizes, sellers)
    if known:
        return known[0], _fit(name, imported, groups, weights, totals, known[1], is_stock), notes

    at_home = table.output[product] - table.exports[product]
    cells = _fit(
        name,
        np.vstack([imported, domestic]),
        np.append(groups, len(partners)),
        np.append(weights, 1),
        np.append(totals, at_home if abs(at_home) > 1e-12 * abs(imports) else 0),
        use,
        is_stock,
    )
    return cells[-1], cells[:-1], notes


def _fit(
    name: str,
    pattern: Floats,
    groups: Positions,
    weights: Floats,
    group_totals: Floats,
    column_totals: Floats,
    is_stock: Mask,
) -> Floats:
    """Return cells near `pattern` that meet the totals of its columns and groups of rows."""
    expected = np.abs(group_totals[groups]) * ratio(weights, np.bincount(groups, weights)[groups])
    # Where imports net to zero, the stock changes that cancel them still need an origin.
    expected = expected if expected.any() else weights
    rows, columns = np.flatnonzero(expected), np.flatnonzero(column_totals)
    cells = np.zeros(pattern.shape)
    if not len(columns):
        return cells
    totals = column_totals[columns]
    proportional = np.outer(expected[rows] / expected.sum(), np.abs(totals))
    start = spread(pattern[np.ix_(rows, columns)], totals, proportional)

    # The largest group's total follows from the others.
    held = pd.Index(np.setdiff1d(groups[rows], np.argmax(np.abs(group_totals))))
    members = sparse.csr_array(held.to_numpy()[:, None] == groups[rows], dtype=float)
    matrix = sparse.vstack(
        [
            sparse.kron(np.ones((1, len(rows))), sparse.eye_array(len(columns))),
            sparse.kron(members, np.ones((1, len(columns)))),
        ]
    )
    targets = np.concatenate([totals, group_totals[held]])
    result = balance(
        start.ravel(),
        LinearConstraint(matrix, targets, targets),
        objective="quadratic",
        # The proportional part lets a cell grow that the multi-regional table has empty.
        variance=(np.abs(start) + proportional).ravel(),
        bounds=Bounds(np.where(is_stock[columns] | (start < 0), -np.inf, 0).ravel(), np.inf),
        tol=1e-11,
    )
    if not result.success:
        raise InputError(
            f"The imports of '{name}' by partner cannot be shared among its users without "
            "negative flows. Check the product's rows of trade and use for negative amounts."
        )
    cells[np.ix_(rows, columns)] = spread(result.x.reshape(start.shape), totals, proportional)
    return cells
