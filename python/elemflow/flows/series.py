"""A country's years, solved outward from the year of the supply-use table."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from elemflow.flows import vocabulary as v
from elemflow.flows.case import Case, Tables, build_case
from elemflow.flows.conserving import Conserving
from elemflow.flows.patterns import first_nonzero
from elemflow.flows.proportional import Proportional
from elemflow.flows.solution import Balanced, Solution
from elemflow.flows.vocabulary import Floats, Mask

Method = Conserving | Proportional


def _by_product(case: Case, table: Balanced, where: Mask) -> Floats:
    cells = table.cells
    tonnes = np.zeros((len(case.products), len(case.activities)))
    product = case.items["product"].to_numpy()[cells.item[where]]
    np.add.at(tonnes, (product, cells.activity[where]), table.tonnes[where])
    return tonnes


def _carried_output(case: Case, made_tonnes: Floats) -> pd.DataFrame:
    """The parts, with the neighbouring year's output in place of most of the supply table's."""
    parts, items, weight = case.parts, case.items, case.parameters["carried_share"]
    is_made = parts["flow"] == v.PRODUCTION
    is_estimate = parts["basis"] == "supply_table"
    product = items["product"].to_numpy()[parts["item"]]
    # Scrap is estimated from the year's own exports.
    is_open = ~items["product"].isin(product[is_made & ~is_estimate]) & (items["stage"] != "scrap")
    replaced = is_estimate & is_open.to_numpy()[parts["item"]]
    estimates = parts[replaced].assign(tonnes=lambda rows: (1 - weight) * rows["tonnes"])
    first_items = items[is_open].sort_values("origin", key=lambda origin: origin != case.country)
    carried = first_items.drop_duplicates("product").reset_index(names="item")
    carried = carried[["item", "product_code", "origin"]].assign(
        tonnes=weight * made_tonnes[carried["product"]],
        flow=v.PRODUCTION,
        flow_type="production",
        basis="supply_table",
        error_kind="estimate",
        error_source=f"exiobase:{case.country}",
        score=v.WORST_SCORE - 1,
    )
    merged = (
        pd.concat([estimates, carried[carried["tonnes"] > 0]])
        .groupby("item", as_index=False)
        .agg(dict.fromkeys(carried.columns.drop("item"), "first") | {"tonnes": "sum"})
    )
    return pd.concat([parts[~replaced], merged], ignore_index=True)


def carry(case: Case, neighbour: Case, table: Balanced) -> Case:
    """Start from the neighbouring year's solution.

    A little of the base table stays in, so that a flow that once fell to nothing can return.
    """
    weight, product = case.parameters["carried_share"], case.items["product"].to_numpy()
    made = _by_product(neighbour, table, table.cells.flow == v.PRODUCTION)
    used = _by_product(neighbour, table, table.cells.is_use)
    boundary = weight * table.boundary_tonnes + (1 - weight) * case.boundary_tonnes
    # Accounts that the table lacks came from the year's products, which bring their own again.
    boundary *= case.boundary_tonnes > 0
    return replace(
        case,
        parts=_carried_output(case, made.sum(axis=1)),
        makers=first_nonzero(weight * first_nonzero(made)[product] + (1 - weight) * case.makers),
        users=first_nonzero(weight * first_nonzero(used)[product] + (1 - weight) * case.users),
        boundary_tonnes=boundary,
    )


def _aged(case: Case) -> Case:
    score = case.parts["score"].to_numpy(float)
    from_table = case.parts["basis"] == "supply_table"
    return replace(
        case, parts=case.parts.assign(score=np.where(from_table, case.aged(score), score))
    )


def solve_years(tables: Tables, method: str) -> Iterator[tuple[Case, Method, Solution]]:
    """Solve each year. No year depends on one that lies farther from the base year."""
    base_year = int(tables["cases"]["base_year"].iloc[0])
    latest: dict[bool, tuple[Case, Balanced]] = {}
    for year in sorted(map(int, tables["cases"]["year"]), key=lambda y: (abs(y - base_year), y)):
        case, is_later = build_case(tables, year), year > base_year
        solver: Method
        if method == "proportional":
            solver = Proportional(case)
        else:
            case = _aged(carry(case, *latest[is_later]) if is_later in latest else case)
            solver = Conserving(case)
        solution = solver.solve()
        for side in (False, True) if year == base_year else (is_later,):
            latest[side] = (case, solution.balanced)
        yield case, solver, solution
