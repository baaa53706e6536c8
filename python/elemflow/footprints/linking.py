"""National tables joined into a multi-regional one by import shares."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy import sparse

from elemflow.errors import InputError
from elemflow.footprints.national import NationalTable
from elemflow.footprints.system import Floats, Note, System, axis_of, grouping, list_labels, ratio

OUTSIDE = "UNSPECIFIED"


def link_tables(tables: Sequence[NationalTable]) -> tuple[System, list[Note]]:
    """Link tables that share their product codes and their unit.

    Every user of an imported product buys the same mix of origins. Exports that no linked
    table imports are the final demand of a region `UNSPECIFIED`, and imports from outside the
    tables carry no stressors. The notes say how large both are.
    """
    sectors = _join([axis_of(table.region, table.products) for table in tables])
    output = np.concatenate([table.output for table in tables])
    exports = pd.Series(np.concatenate([table.exports for table in tables]), sectors)
    notes = [note for table in tables for note in table.notes]
    flows, demands = [], []
    for table in tables:
        share = ratio(table.imports, table.use.sum(axis=1))[:, None]
        domestic, imported = table.by_origin or (table.use * (1 - share), table.use * share)
        origins = _origins(table, exports, output > 0)
        at_home = grouping(axis_of(table.region, table.products), sectors).T
        bought = origins @ sparse.csr_array(imported)
        bought += at_home @ sparse.csr_array(domestic)
        flows.append(bought[:, : len(table.products)])
        demands.append(bought[:, len(table.products) :])
        outside = float(ratio(table.imports @ (1 - origins.sum(axis=0)), table.imports.sum()))
        if abs(outside) > 1e-9:
            detail = f"{outside:.1%} of imports have no linked maker, and carry no stressors."
            notes.append(Note(table.region, None, "imports_not_linked", detail))

    categories = [axis_of(table.region, table.categories) for table in tables]
    unmatched = output - sum(block.sum(axis=1) for block in flows + demands)
    unmatched[np.abs(unmatched) <= 1e-10 * output] = 0
    if unmatched.any():
        categories.append(axis_of(OUTSIDE, pd.Index(["Exports not linked"])))
        demands.append(sparse.csr_array(unmatched[:, None]))
        miss = float(ratio(np.abs(unmatched).sum(), exports.sum()))
        detail = f"Exports differ by {miss:.1%} from what the linked tables import."
        notes.append(Note(OUTSIDE, None, "exports_not_linked", detail))

    final = _join(categories)
    extensions, direct = (
        pd.concat([getattr(table, part) for table in tables], axis=1, ignore_index=True)
        for part in ("extensions", "direct")
    )
    stressors = extensions.index.append(direct.index).unique()
    if stressors.empty:
        raise InputError("The national tables have no stressors. Add their environmental accounts.")
    for table in tables:
        if len(unknown := direct.index.difference(table.direct.index)):
            detail = f"Final demand has no rows for {list_labels(unknown)}; they count as zero."
            notes.append(Note(table.region, None, "direct_stressors_missing", detail))
        if len(missing := extensions.index.difference(table.extensions.index)):
            raise InputError(
                f"The industries of {table.region} have no rows for {list_labels(missing)}, which "
                "other linked tables have. Add them to its environmental accounts, if only as 0."
            )
    system = System(
        sectors=sectors,
        categories=final,
        stressors=stressors,
        flows=sparse.hstack(flows, format="csr"),
        final_demand=sparse.hstack(demands, format="csr"),
        output=output,
        extensions=_filled(extensions, stressors, len(sectors)),
        direct=_filled(direct, stressors, len(final)),
    )
    return system, notes


def _origins(table: NationalTable, exports: pd.Series, is_made: np.ndarray) -> sparse.csr_array:
    """Return sectors by the table's products: the share of its imports that each delivers."""
    sectors = exports.index
    product = table.products.get_indexer(sectors.get_level_values(1))
    at = np.flatnonzero((product >= 0) & is_made & (sectors.get_level_values(0) != table.region))
    product = product[at]
    partners = sectors.get_level_values(0)[at]
    suppliers = table.suppliers.reindex(columns=partners.unique(), fill_value=0)
    given = suppliers.to_numpy()[product, suppliers.columns.get_indexer(partners)]
    # Without partner rows, the others deliver in proportion to their exports.
    offered = exports.to_numpy()[at]
    by_exports = ratio(offered, np.bincount(product, offered)[product])
    shares = np.where(table.suppliers.to_numpy()[product].any(axis=1), given, by_exports)
    return sparse.csr_array((shares, (at, product)), shape=(len(sectors), len(table.products)))


def _join(axes: list[pd.MultiIndex]) -> pd.MultiIndex:
    return axes[0].append(axes[1:])


def _filled(amounts: pd.DataFrame, stressors: pd.Index, width: int) -> sparse.csr_array:
    cells: Floats = amounts.reindex(stressors, columns=range(width)).fillna(0).to_numpy(float)
    return sparse.csr_array(cells)
