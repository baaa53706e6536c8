"""Make a monetary multi-regional table agree with one country's own accounts.

The method is SNAC (Walker et al., appendices 2 to 4). The country keeps its own
classification; the concordance only says with whom it trades.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from elemflow.errors import InputError
from elemflow.footprints.national import DISCREPANCY, NationalTable, refuse_unknown
from elemflow.footprints.national_trade import split_exports, split_use
from elemflow.footprints.rebalancing import rebalance
from elemflow.footprints.system import (
    Floats,
    Mask,
    Note,
    System,
    axis_of,
    codes_of,
    grouping,
    list_labels,
    ratio,
    regions_of,
)

STOCK_CHANGES = f"(?i)inventor|valuables|stock|{DISCREPANCY}"
_NOT_FINAL_DEMAND = r"(?i)^(?:(?:re.?)?exports?|total|P\.?6)\b"
# A national GDP further than this from the table's is taken for another unit.
_MAX_GDP_RATIO = 3


@dataclass(frozen=True)
class Insertion:
    """The consistent table.

    Attributes:
        system: The table, with the country's sectors and categories in its own classification.
        national_products: Its sectors by national products, as shares of the country's final
            demand from each. With these, imports too are in the national classification.
        national_products_before: The same for the sectors of the original table.
        original_products: Its sectors by the original table's codes, for the other regions.
        notes: What was estimated or moved.
    """

    system: System
    national_products: pd.DataFrame
    national_products_before: pd.DataFrame
    original_products: pd.DataFrame
    notes: tuple[Note, ...]


def insert_national_table(
    system: System, table: NationalTable, concordance: pd.DataFrame | None = None
) -> Insertion:
    """Put `table` in place of its region, hold it fixed, and rebalance the other regions.

    `concordance` has the columns `national_code` and `mrio_code`, for products and categories
    of final demand. A code that both tables use needs no row.
    """
    _check(system, table)
    size, count = len(system.sectors), len(table.products)
    users = system.sectors.append(system.categories)
    is_own = np.asarray(regions_of(users) == table.region)
    own, foreign = np.flatnonzero(is_own[:size]), np.flatnonzero(~is_own[:size])
    is_stock = _is_stock(codes_of(users), size)
    links = _Links(system, table, concordance)

    cells = sparse.hstack([system.flows, system.final_demand], format="csr")
    bought = cells[:, is_own] @ links.user_shares
    domestic, imports, final, notes = _purchases(
        system, table, links, bought.toarray(), own, foreign
    )
    markets = links.pairs @ (grouping(codes_of(system.sectors), links.codes).T @ cells).toarray()
    # With no buyer of the product at all, a partner's purchases go to its final demand.
    last_resort = 1e-12 * np.pad(np.abs(system.final_demand).sum(axis=0), (size, 0))
    exports = split_exports(
        table,
        (links.pairs * links.shares)[:, links.own] @ cells[own][:, ~is_own],
        ((markets.clip(0) + last_resort) * ~is_stock)[:, ~is_own],
        regions_of(users)[~is_own],
    )

    cells = cells[foreign]
    cells = cells[:, ~is_own]
    world = rebalance(
        cells,
        system.sectors[foreign],
        system.output[foreign],
        system.value_added[foreign],
        sold=imports.sum(axis=1),
        bought=exports[:, : len(foreign)].sum(axis=0),
        gdp=system.value_added.sum() - _gdp(table),
        is_stock=is_stock[~is_own],
    )
    del cells
    if world.held_share:
        detail = f"The smallest foreign cells, {world.held_share:.1%} of all value, were held."
        notes.append(Note(table.region, None, "small_cells_held", detail))

    # The country takes the place that it had.
    rows = _in_place(is_own[:size], count)
    columns = _in_place(is_own[size:], len(table.categories))
    flows, final_demand = (
        _assemble(world.cells[:, far], imports[:, near], exports[:, far], domestic[:, near])
        for far, near in (np.s_[: len(foreign), :count], np.s_[len(foreign) :, count:])
    )
    output = np.concatenate([world.output, table.output])[rows]
    del world
    flows = flows[rows]
    extensions, direct = _stressors(system, table, links, is_own, notes)
    result = System(
        sectors=system.sectors[foreign].append(axis_of(table.region, table.products))[rows],
        categories=system.categories[~is_own[size:]].append(
            axis_of(table.region, table.categories)
        )[columns],
        stressors=system.stressors,
        flows=flows[:, rows],
        final_demand=final_demand[rows][:, columns],
        output=output,
        extensions=extensions[:, rows],
        direct=direct[:, columns],
    )
    by_code = grouping(codes_of(system.sectors), links.codes)
    before = by_code @ links.shares.T
    totals = final.sum(axis=1, keepdims=True)
    before[foreign] = np.where(totals != 0, ratio(final, totals), before[foreign])
    national = np.vstack([before[foreign], np.eye(count)])
    original = np.vstack(
        [by_code[foreign].toarray(), _shares(links.pairs.T, system.output @ by_code).T]
    )
    return Insertion(
        result,
        pd.DataFrame(national[rows], result.sectors, table.products),
        pd.DataFrame(before, system.sectors, table.products),
        pd.DataFrame(original[rows], result.sectors, links.codes),
        (*table.notes, *links.notes, *notes),
    )


class _Links:
    """The concordance as matrices of national codes by the multi-regional table's codes."""

    def __init__(self, system: System, table: NationalTable, rows: pd.DataFrame | None) -> None:
        rows = pd.DataFrame(columns=["national_code", "mrio_code"]) if rows is None else rows
        self.codes = codes_of(system.sectors).unique()
        known = self.codes.append(codes_of(system.categories).unique())
        rows = rows[rows["national_code"].isin(table.products.append(table.categories))]
        refuse_unknown(rows, "mrio_code", known, "a sector or category of the multi-regional table")
        self.pairs = _pairs(rows, table.products, self.codes)
        if len(alone := table.products[self.pairs.sum(axis=1) == 0]):
            raise InputError(
                f"The concordance links no sector of the multi-regional table to the products "
                f"{list_labels(alone)} of {table.region}. "
                "Add rows with national_code and mrio_code to national_accounts/."
            )
        is_own = regions_of(system.sectors) == table.region
        self.own = self.codes.get_indexer(codes_of(system.sectors)[is_own])
        self.shares = _shares(self.pairs, table.output)
        unlinked = self.own[~self.pairs[:, self.own].any(axis=0) & (system.output[is_own] > 0)]
        detail = "No national product is linked to it; its stressors are spread over all of them."
        self.notes = [
            Note(table.region, code, "sector_not_linked", detail) for code in self.codes[unlinked]
        ]

        categories = codes_of(system.categories)[regions_of(system.categories) == table.region]
        category_pairs = _pairs(rows, table.categories, categories)
        spending = np.abs(table.use[:, len(table.products) :]).sum(axis=0)
        self.category_shares = _shares(category_pairs, spending)
        self.user_shares = sparse.block_diag(
            [(self.pairs * self.shares)[:, self.own].T, (category_pairs * self.category_shares).T],
            format="csr",
        )
        self.is_stock = _is_stock(table.products.append(table.categories), len(table.products))
        only_stock = ~category_pairs[:, ~_is_stock(categories, 0)].any(axis=1)
        self.is_stock[len(table.products) :] |= only_stock & category_pairs.any(axis=1)


def _check(system: System, table: NationalTable) -> None:
    partners = system.regions.drop(table.region, errors="ignore")
    if len(partners) == len(system.regions) or partners.empty:
        raise InputError(
            f"The national table is for {table.region}, but the multi-regional table must hold "
            f"that region and others. It has {list_labels(system.regions, 60)}."
        )
    for column, labels, known in (
        ("partner", table.suppliers.columns, partners),
        ("stressor", table.extensions.index.append(table.direct.index), system.stressors),
    ):
        what = f"a {column} of {table.region} in the multi-regional table"
        refuse_unknown(pd.DataFrame({column: labels}), column, known, what)
    if not (table.imports.any() or table.exports.any()):
        raise InputError(f"The national table of {table.region} has no trade. Add its rows.")
    own_names = table.categories.difference(codes_of(system.categories))
    if len(misplaced := own_names[own_names.str.contains(_NOT_FINAL_DEMAND)]):
        raise InputError(
            f"The final demand of {table.region} holds {list_labels(misplaced)}, which would count "
            "as its consumption. Give exports in rows of their own matrix, and leave out totals."
        )
    before = system.value_added[regions_of(system.sectors) == table.region].sum()
    if not before / _MAX_GDP_RATIO <= _gdp(table) <= before * _MAX_GDP_RATIO:
        raise InputError(
            f"The national table gives {table.region} a GDP of {_gdp(table):,.0f}, and the "
            f"multi-regional table {before:,.0f}. Convert the national amounts to that table's "
            "currency and unit."
        )


def _gdp(table: NationalTable) -> float:
    return float(table.output.sum() - table.use[:, : len(table.products)].sum())


def _is_stock(codes: pd.Index, sectors: int) -> Mask:
    return np.asarray(codes.str.contains(STOCK_CHANGES)) & (np.arange(len(codes)) >= sectors)


def _pairs(rows: pd.DataFrame, national: pd.Index, codes: pd.Index) -> Mask:
    pairs = national.to_numpy()[:, None] == codes.to_numpy()
    pairs[national.isin(rows["national_code"])] = False
    rows = rows[rows["national_code"].isin(national) & rows["mrio_code"].isin(codes)]
    at = national.get_indexer(pd.Index(rows["national_code"]))
    pairs[at, codes.get_indexer(pd.Index(rows["mrio_code"]))] = True
    return np.asarray(pairs)


def _shares(pairs: Mask, sizes: Floats) -> Floats:
    """Share each column among its rows by their sizes; one without any among all."""
    pairs = pairs | ~pairs.any(axis=0)
    weights = pairs * np.abs(sizes)[:, None]
    weights = np.where(weights.any(axis=0), weights, pairs)
    return ratio(weights, weights.sum(axis=0))


def _purchases(
    system: System,
    table: NationalTable,
    links: _Links,
    bought: Floats,
    own: np.ndarray,
    foreign: np.ndarray,
) -> tuple[Floats, Floats, Floats, list[Note]]:
    """Return domestic use, imports by foreign sector and user, and final imports by product."""
    domestic = (links.pairs * links.shares)[:, links.own] @ bought[own]
    codes = links.codes.get_indexer(codes_of(system.sectors)[foreign])
    sellers = pd.Series(system.output[foreign], regions_of(system.sectors)[foreign])
    shares = _shares(links.pairs, table.imports)
    imports, notes = np.zeros((len(foreign), bought.shape[1])), []
    final = np.zeros((len(foreign), len(table.products)))
    for product, pairs in enumerate(links.pairs):
        at = np.flatnonzero(pairs[codes] & (sellers > 0))
        pattern = bought[foreign[at]] * shares[product, codes[at], None]
        domestic[product], cells, moved = split_use(
            table, product, domestic[product], pattern, sellers.iloc[at], links.is_stock
        )
        imports[at] += cells
        final[at, product] = cells[:, len(table.products) :].sum(axis=1)
        notes += moved
    return domestic, imports, final, notes


def _stressors(
    system: System, table: NationalTable, links: _Links, is_own: Mask, notes: list[Note]
) -> list[sparse.csr_array]:
    """Return extensions and direct stressors, the country's columns last."""
    size, results = len(system.sectors), []
    for who, amounts, mask, shares, given in (
        (
            "industries",
            system.extensions,
            is_own[:size],
            links.shares[:, links.own],
            table.extensions,
        ),
        ("final demand", system.direct, is_own[size:], links.category_shares, table.direct),
    ):
        own = amounts[:, mask] @ shares.T
        own[system.stressors.get_indexer(given.index)] = given
        kept = system.stressors[own.any(axis=1) & ~system.stressors.isin(given.index)]
        if len(kept):
            detail = f"The table's own figures stand for {who}: {list_labels(kept)}."
            notes.append(Note(table.region, None, "stressors_not_replaced", detail))
        results.append(sparse.hstack([amounts[:, ~mask], sparse.csr_array(own)], format="csr"))
    return results


def _in_place(is_own: Mask, count: int) -> np.ndarray:
    """Return the order that moves the last `count` positions to where `is_own` starts."""
    others = np.count_nonzero(~is_own)
    return np.insert(np.arange(others), np.argmax(is_own), others + np.arange(count))


def _assemble(
    foreign: sparse.csr_array, imports: Floats, exports: Floats, domestic: Floats
) -> sparse.csr_array:
    top = sparse.hstack([foreign, sparse.csr_array(imports)], format="csr")
    return sparse.vstack([top, sparse.csr_array(np.hstack([exports, domestic]))], format="csr")
