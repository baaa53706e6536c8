"""Physical detail in place of its part of the background (DESIRE, equations 13 to 18)."""

import numpy as np
import pandas as pd
from scipy import sparse

from elemflow.errors import InputError
from elemflow.footprints.system import Positions, System, grouping, list_labels

_ROUNDING = 1e-9


def insert_foreground(
    system: System, sectors: pd.DataFrame, flows: pd.DataFrame, stressors: pd.DataFrame
) -> System:
    """Add foreground sectors, and take all that they do out of the sectors they were part of.

    So nothing counts twice: world totals of every stressor, and of value, stay as they were.

    Args:
        system: The background.
        sectors: `region, code, parent, price`. `parent` is the background sector of that region
            which held this one; `price` is in the parent's unit per unit of this one.
        flows: `from_region, from_code, to_region, to_code, amount`, in the deliverer's unit. One
            end or both are in the foreground. The receiver may be a category of final demand.
        stressors: `region, code, stressor, amount`, of foreground sectors.
    """
    new = pd.MultiIndex.from_frame(sectors[["region", "code"]])
    size, labels = len(system.sectors), system.sectors.append(new)
    users = labels.append(system.categories)
    if users.has_duplicates:
        raise InputError(f"{list_labels(users[users.duplicated()])} exist already. Rename them.")
    prices = np.concatenate([np.ones(size), sectors["price"]])
    if not (prices > 0).all():
        raise InputError(f"{list_labels(labels[~(prices > 0)])} need a price above zero.")
    parents = system.sectors[_find(system.sectors, sectors[["region", "parent"]])]
    fold = grouping(system.sectors.append(parents), system.sectors)
    valued = (sparse.diags_array(prices) @ fold).T

    rows = _find(labels, flows[["from_region", "from_code"]])
    columns = _find(users, flows[["to_region", "to_code"]])
    is_outside = (rows < size) & ~users[columns].isin(new)
    if is_outside.any():
        raise InputError(
            f"Flows from {list_labels(labels[rows[is_outside]])} have neither end in the "
            "foreground. Leave them out: the background holds them."
        )
    cells = sparse.csr_array((flows["amount"], (rows, columns)), (len(labels), len(users)), float)
    inputs, demand = cells[:, : len(labels)], cells[:, len(labels) :]
    at = (
        _find(system.stressors, stressors[["stressor"]]),
        size + _find(new, stressors[["region", "code"]]),
    )
    shape = (len(system.stressors), len(labels))
    emitted = sparse.csr_array((stressors["amount"], at), shape, float)
    output = cells.sum(axis=1) * (np.arange(len(labels)) >= size)

    made = sparse.csr_array(system.output[:, None])
    left = _remainder(made, valued @ output[:, None], system.sectors, pd.Index(["output"]))
    axes = system.sectors, system.sectors
    return System(
        sectors=labels,
        categories=system.categories,
        stressors=system.stressors,
        flows=_add(inputs, _remainder(system.flows, valued @ inputs @ fold, *axes)),
        final_demand=_add(
            demand, _remainder(system.final_demand, valued @ demand, axes[0], system.categories)
        ),
        output=np.concatenate([left.toarray()[:, 0], output[size:]]),
        extensions=_add(
            emitted, _remainder(system.extensions, emitted @ fold, system.stressors, axes[0])
        ),
        direct=system.direct,
    )


def _find(labels: pd.Index, keys: pd.DataFrame) -> Positions:
    wanted = pd.MultiIndex.from_frame(keys) if keys.shape[1] > 1 else pd.Index(keys.iloc[:, 0])
    positions = labels.get_indexer(wanted)
    if (positions < 0).any():
        raise InputError(
            f"The foreground names {list_labels(wanted[positions < 0].unique())} as "
            f"{keys.columns[-1]}, which the table does not have. Check the spelling."
        )
    return positions


def _remainder(
    whole: sparse.csr_array, part: sparse.sparray, rows: pd.Index, columns: pd.Index
) -> sparse.csr_array:
    """Return `whole` less `part`; refuse a part that the whole cannot have held."""
    taken = sparse.coo_array(part)
    if not taken.nnz:
        return whole
    held = whole[taken.row, taken.col]
    is_excess = (taken.data > 0) & (held >= 0) & (taken.data > held * (1 + _ROUNDING))
    if is_excess.any():
        at = np.argmax(is_excess)
        raise InputError(
            f"The foreground takes {taken.data[at]:.6g} out of {list_labels(rows[[taken.row[at]]])}"
            f" in {list_labels(columns[[taken.col[at]]])}, where the background has only "
            f"{held[at]:.6g}. Check the amount, the price and the parent sector."
        )
    taken.data = np.where(np.abs(held - taken.data) <= _ROUNDING * np.abs(held), held, taken.data)
    return sparse.csr_array(whole - taken)


def _add(foreground: sparse.csr_array, background: sparse.csr_array) -> sparse.csr_array:
    padded = background.copy()
    padded.resize(foreground.shape)
    return sparse.csr_array(padded + foreground)
