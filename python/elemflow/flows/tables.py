"""A solution as labelled tables."""

from typing import Any

import numpy as np
import pandas as pd

from elemflow.flows import vocabulary as v
from elemflow.flows.case import Case
from elemflow.flows.solution import Cells, Solution
from elemflow.flows.vocabulary import Floats, ratio

_KEYS = ["flow", "product", "activity", "account"]


def _labelled(case: Case, rows: pd.DataFrame) -> pd.DataFrame:
    labels: dict[str, tuple[str, Any]] = {
        "layer": ("element", case.elements),
        "flow": ("flow_type", v.FLOW_TYPES),
        "product": ("product_code", case.products),
        "activity": ("activity_code", case.activities["activity_code"]),
        "account": ("account", v.ACCOUNTS),
    }
    named = {
        name: pd.Categorical.from_codes(rows[column], pd.Index(known))
        for column, (name, known) in labels.items()
        if column in rows
    }
    return rows.drop(columns=[column for column in labels if column in rows]).assign(**named)


def _cell_rows(case: Case, cells: Cells) -> pd.DataFrame:
    product = case.items["product"].to_numpy()[cells.item]
    columns = {"flow": cells.flow, "product": product, "activity": cells.activity, "account": -1}
    return pd.DataFrame(columns)


def _boundary_rows(tonnes: Floats, **others: Floats) -> pd.DataFrame:
    where = np.nonzero(tonnes > 0)
    columns = {"flow": v.EXTRACTION + where[1], "product": -1, "activity": where[0]}
    columns |= dict(zip(("account", "layer"), where[2:], strict=False))
    values = {name: np.broadcast_to(other, tonnes.shape)[where] for name, other in others.items()}
    return pd.DataFrame({**columns, "tonnes": tonnes[where], **values})


def _merged(rows: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """Sum the cells of one flow, such as a product's origins, weighting their scores."""
    rows = rows[rows["tonnes"] > 0]
    summed = rows.assign(score=rows["score"] * rows["tonnes"]).groupby(keys, as_index=False).sum()
    return summed.assign(score=(summed["score"] / summed["tonnes"]).clip(1, v.WORST_SCORE).round(6))


def _mass_flows(case: Case, solution: Solution) -> pd.DataFrame:
    table = solution.balanced
    products = _cell_rows(case, table.cells).assign(
        tonnes=table.tonnes, initial_tonnes=solution.initial_tonnes, score=solution.scores
    )
    boundary = _boundary_rows(
        table.boundary_tonnes,
        initial_tonnes=solution.initial_boundary_tonnes,
        score=solution.boundary_scores,
    )
    return _merged(pd.concat([products, boundary], ignore_index=True), _KEYS)


def _element_tables(case: Case, solution: Solution) -> tuple[pd.DataFrame, pd.DataFrame]:
    table, count = solution.balanced, len(case.activities)
    cells = table.cells
    layered = table.tonnes[:, None] * table.fractions[cells.item]
    content_scores = case.by_item_and_element(case.contents["score"].to_numpy(float))
    # A figure is no better than the worse of its mass and its content.
    scores = np.maximum(solution.scores[:, None], content_scores[cells.item])
    cell, layer = np.nonzero(layered)
    products = _cell_rows(case, cells).iloc[cell]
    products = products.assign(layer=layer, tonnes=layered[cell, layer], score=scores[cell, layer])

    domestic = cells.activity >= 0
    activity_scores = ratio(
        cells.by_activity(layered * scores, domestic, count),
        cells.by_activity(layered, domestic, count),
        v.WORST_SCORE,
    )
    is_unexplained = (np.arange(len(v.ACCOUNTS)) == v.UNEXPLAINED)[:, None]
    boundary = _boundary_rows(
        table.boundary_element_tonnes,
        score=np.where(is_unexplained, v.WORST_SCORE, activity_scores[:, None, None]),
    )
    flows = _merged(pd.concat([products, boundary], ignore_index=True), ["layer", *_KEYS])

    role, roles = pd.factorize(case.activities["activity_role"])
    stocked = products.assign(
        tonnes=products["tonnes"] * solution.stocked_share[cell, layer],
        role=role[products["activity"]],
    )
    keys = ["layer", "product", "role"]
    stocked = stocked[stocked["tonnes"] > 0].groupby(keys, as_index=False)[["tonnes"]].sum()
    return flows, stocked.assign(activity_role=roles[stocked["role"]]).drop(columns="role")


def solution_tables(case: Case, solution: Solution) -> dict[str, pd.DataFrame]:
    element_flows, stocked = _element_tables(case, solution)
    return {
        "mass_flows": _labelled(case, _mass_flows(case, solution)),
        "element_flows": _labelled(case, element_flows),
        "stock_additions": _labelled(case, stocked),
        "runs": pd.DataFrame(solution.runs),
        "issues": pd.concat(solution.issues, ignore_index=True),
    }
