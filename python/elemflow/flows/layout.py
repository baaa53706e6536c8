"""The cells of the conserving method, and which of them an industry works into its products.

A layer is one element, or the remainder of the mass (the last). A cell either enters its
activity's balance in a layer, or passes straight to an account: a machine into the buyer's
stock, ore out of the resource account.
"""

from dataclasses import dataclass

import numpy as np

from elemflow.flows import vocabulary as v
from elemflow.flows.case import Case
from elemflow.flows.patterns import first_nonzero
from elemflow.flows.solution import Cells
from elemflow.flows.vocabulary import STAGE_RANKS, Floats, Ints, Mask, ratio, sum_by

# Each cell is a share of one of these amounts of its item. The first three are the statistics.
MADE, IMPORTED, EXPORTED, WITHDRAWN, UNREPORTED, USED = range(6)


@dataclass(frozen=True)
class Entries:
    """Pairs of a cell and a layer, each with its place in a flattened array."""

    cell: Ints
    item: Ints
    layer: Ints
    place: Ints

    def total(self, tonnes: Floats, layer_fractions: Floats, shape: tuple[int, ...]) -> Floats:
        amounts = tonnes[self.cell] * layer_fractions[self.item, self.layer]
        return sum_by(self.place, amounts, int(np.prod(shape))).reshape(shape)


@dataclass(frozen=True)
class Layout:
    cells: Cells
    amount: Ints
    share: Floats
    withdrawn_tonnes: Floats  # by item
    worked: Entries  # placed in activity x direction x layer
    passed: Entries  # placed in `boundary_shape`
    stocked: Mask  # cell x element
    mined: Mask  # by cell
    recovers: Mask  # activity x element
    boundary_shape: tuple[int, int, int, int]


def layer_fractions(fractions: Floats) -> Floats:
    """Add the remainder, and a last row of ones for the flows that have no item."""
    layers = np.column_stack([fractions, np.maximum(1 - fractions.sum(axis=1), 0)])
    return np.vstack([layers, np.ones(layers.shape[1])])


def _withdrawals(case: Case, supply: Floats) -> Floats:
    """The table's withdrawals, by item and activity. They show no metal for another year."""
    group = case.items["group"].to_numpy()
    rows = case.table[case.table["flow"] == v.WITHDRAWAL]
    by_group = np.zeros((group.max() + 1, len(case.activities)))
    by_group[rows["group"], rows["activity"]] = rows["tonnes"]
    is_rest = case.items["hs_code"].isna().to_numpy()
    group_supply = sum_by(group, supply, len(by_group))[group]
    share = np.where(group_supply > 0, ratio(supply, group_supply), is_rest)
    return np.asarray(by_group[group] * (share * (is_rest | (case.years_from_base == 0)))[:, None])


def _cells(case: Case, statistics: Floats, withdrawals: Floats) -> tuple[Cells, Ints, Floats]:
    made, imported, exported = statistics
    last_resort = np.zeros_like(case.users)
    last_resort[:, case.last_resort] = 1
    makers = first_nonzero(case.makers, last_resort)
    # Where output is reported, more exports are second-hand goods or stocks, not more output.
    is_estimate = ~case.parts["basis"].isin(["reported", "converted"])
    parts = case.by_statistic(np.ones(len(case.parts)))[MADE]
    estimates = case.by_statistic(np.asarray(is_estimate, float))[MADE]
    is_reported = (parts > 0) & (estimates == 0) & case.items["hs_code"].notna().to_numpy()
    is_supplied = made + imported + withdrawals.sum(axis=1) > 0
    blocks = {
        MADE: makers * (made > 0)[:, None],
        IMPORTED: (imported > 0)[:, None],
        EXPORTED: (exported > 0)[:, None],
        WITHDRAWN: first_nonzero(withdrawals),
        UNREPORTED: np.where(is_reported[:, None], last_resort, makers) * (exported > 0)[:, None],
        USED: first_nonzero(case.users, last_resort) * is_supplied[:, None],
    }
    places = [np.nonzero(block) for block in blocks.values()]
    item, activity = (np.concatenate(axis) for axis in zip(*places, strict=True))
    amount = np.repeat(list(blocks), [len(rows) for rows, _ in places])
    share = np.concatenate([b[at] for b, at in zip(blocks.values(), places, strict=True)])
    flows = [v.PRODUCTION, v.IMPORT, v.EXPORT, v.WITHDRAWAL, v.PRODUCTION, v.INTERMEDIATE_USE]
    flow = np.array(flows)[amount]
    activity[(flow == v.IMPORT) | (flow == v.EXPORT)] = -1
    # Final demand makes nothing: what it has to supply comes out of its stocks.
    is_final = case.is_final_demand[activity]
    flow[is_final & (flow == v.INTERMEDIATE_USE)] = v.FINAL_USE
    flow[is_final & (flow == v.PRODUCTION)] = v.WITHDRAWAL
    return Cells(flow, item, activity), amount, share.astype(float)


def _entries(cells: Cells, where: Mask, place: Ints) -> Entries:
    cell, layer = np.nonzero(where)
    return Entries(cell, cells.item[cell], layer, place[cell] * where.shape[1] + layer)


def lay_out(case: Case) -> Layout:
    statistics = case.by_statistic(case.figures.part_tonnes)
    withdrawals = _withdrawals(case, statistics[MADE] + statistics[IMPORTED])
    cells, amount, share = _cells(case, statistics, withdrawals)
    count = len(case.activities)

    holds = (case.figures.fractions > 0)[cells.item]
    carries = holds.any(axis=1)
    rank = case.items["rank"].to_numpy()[cells.item]
    is_durable = case.items["is_durable"].to_numpy(bool)[cells.item]
    is_finished = rank == STAGE_RANKS["finished"]
    is_short = statistics[EXPORTED] > statistics[IMPORTED] + withdrawals.sum(axis=1)
    is_made = (cells.flow == v.PRODUCTION) & ((amount == MADE) | is_short[cells.item]) & carries
    mined = (cells.flow == v.PRODUCTION) & carries & (rank == STAGE_RANKS["ore"])
    is_scrap = (case.items["stage"] == "scrap").to_numpy()[cells.item]

    makes = cells.by_activity(holds.astype(float), is_made & ~mined, count) > 0
    latest_stage = np.full(count, STAGE_RANKS["refined"])
    np.maximum.at(latest_stage, cells.activity[is_made], rank[is_made])
    is_material = ~is_finished & (rank <= latest_stage[cells.activity])
    elements_worked = makes[cells.activity] & holds & is_material[:, None]
    remainder_worked = np.where(carries, elements_worked.any(axis=1), ~(is_finished & is_durable))
    passes = np.where(
        cells.is_use[:, None],
        ~np.column_stack([elements_worked, remainder_worked]),
        (mined | (cells.flow == v.WITHDRAWAL) & (amount != MADE) & carries)[:, None],
    )
    present = np.column_stack([holds, np.ones_like(carries)]) & (cells.activity >= 0)[:, None]

    into_stock = cells.is_use & (is_durable | case.is_inventory[cells.activity])
    account = np.select([mined, into_stock | ~cells.is_use], [v.RESOURCES, v.STOCK], v.WASTE)
    side = 2 * cells.activity + np.where(cells.is_use, v.IN, v.OUT)
    # What passes through leaves on the other side.
    other_side = 2 * cells.activity + np.where(cells.is_use, v.OUT, v.IN)
    is_smelter = (case.activities["activity_role"] == "metal").to_numpy()
    makes_scrap = cells.by_activity(holds.astype(float), is_made & is_scrap, count) > 0
    return Layout(
        cells=cells,
        amount=amount,
        share=share,
        withdrawn_tonnes=withdrawals.sum(axis=1),
        worked=_entries(cells, present & ~passes, side),
        passed=_entries(cells, present & passes, other_side * len(v.ACCOUNTS) + account),
        stocked=passes[:, :-1] & into_stock[:, None],
        mined=mined,
        recovers=makes_scrap | (makes & is_smelter[:, None]),
        boundary_shape=(count, 2, len(v.ACCOUNTS), present.shape[1]),
    )
