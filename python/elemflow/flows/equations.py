"""The constraints of the conserving method, in a form that a draw can refill with its fractions."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from elemflow.errors import InputError
from elemflow.flows import vocabulary as v
from elemflow.flows.case import Case, Figures
from elemflow.flows.layout import Layout
from elemflow.flows.priors import Priors
from elemflow.flows.vocabulary import Floats, Ints


@dataclass(frozen=True)
class Equations:
    """Rows: items, activities x layers, mine limits, recovery limits, then the user's.

    A term's coefficient is its sign times the fraction of its layer in its item (1 for item -1).
    """

    terms: pd.DataFrame  # row, unknown, sign, item, layer
    names: list[str]
    constrained: Ints  # the unknowns that the user's constraints name


def _terms(row: object, unknown: object, sign: object, item: object, layer: object) -> pd.DataFrame:
    columns = {"row": row, "unknown": unknown, "sign": sign, "item": item, "layer": layer}
    return pd.DataFrame(columns).astype({"row": np.intp, "unknown": np.intp, "sign": float})


def _published_terms(layout: Layout) -> pd.DataFrame:
    """Every published flow in every layer, as a sum over the unknowns."""
    cells, shape = layout.cells, layout.boundary_shape
    cell, layer = np.divmod(np.arange(len(cells.flow) * shape[3]), shape[3])
    products = pd.DataFrame(
        {"flow": cells.flow[cell], "activity": cells.activity[cell], "account": -1, "layer": layer}
    ).assign(unknown=cell, item=cells.item[cell], product_item=cells.item[cell])
    own = np.arange(np.prod(shape))
    activity, direction, account, layer = np.unravel_index(
        np.append(layout.passed.place, own), shape
    )
    boundary = pd.DataFrame(
        {"flow": v.EXTRACTION + direction, "activity": activity, "account": account, "layer": layer}
    ).assign(
        unknown=np.append(layout.passed.cell, len(cells.flow) + own),
        item=np.append(layout.passed.item, np.full(len(own), -1)),
        product_item=-1,
    )
    return pd.concat([products, boundary], ignore_index=True)


def _matching(case: Case, terms: pd.DataFrame, constraint: pd.Series) -> pd.DataFrame:
    wanted = constraint.dropna()
    hs_codes = case.items["hs_code"].fillna("")
    for field, column, labels in [
        ("element", "layer", case.elements),
        ("flow_type", "flow", v.FLOW_TYPES),
        ("account", "account", v.ACCOUNTS),
        ("activity_code", "activity", case.activities["activity_code"]),
    ]:
        if field in wanted:
            terms = terms[terms[column].isin(np.flatnonzero(np.asarray(labels) == wanted[field]))]
    if "product_code" in wanted:
        named = case.items[["product_code", "exiobase_code"]].eq(wanted["product_code"]).any(axis=1)
        terms = terms[terms["product_item"].isin(np.flatnonzero(named))]
    if "hs_code" in wanted:
        named = hs_codes.str.startswith(wanted["hs_code"])
        terms = terms[terms["product_item"].isin(np.flatnonzero(named))]
    return terms


def _constraint_name(constraint: pd.Series) -> str:
    return f"{constraint['file']}, row {constraint['row_number']}"


def _user_terms(case: Case, layout: Layout, first_row: int) -> list[pd.DataFrame]:
    if case.constraints.empty:
        return []
    published = _published_terms(layout)
    blocks = []
    for row, (_, constraint) in enumerate(case.constraints.iterrows(), start=first_row):
        found = _matching(case, published, constraint)
        if found.empty and (constraint[["tonnes", "low_tonnes"]].fillna(0) > 0).any():
            raise InputError(
                f"{_constraint_name(constraint)}: {case.name} has no flow that matches this "
                "constraint. Check its codes, country and year. A constraint cannot create a flow "
                "that the statistics lack or give as 0: state that in your own table of "
                "production (prodcom/) or trade (baci/)."
            )
        blocks.append(_terms(row, found["unknown"], 1, found["item"], found["layer"]))
    return blocks


def write_equations(case: Case, layout: Layout) -> Equations:
    cells, worked, shape = layout.cells, layout.worked, layout.boundary_shape
    layers, elements = shape[3], len(case.elements)
    activity, direction, account, layer = np.unravel_index(np.arange(np.prod(shape)), shape)
    edge = len(cells.flow) + np.arange(len(layer))
    first_activity = len(case.items)
    first_mine = first_activity + shape[0] * layers
    first_recovery = first_mine + elements
    ore, ore_layer = np.nonzero(layout.mined[:, None] & (case.figures.fractions > 0)[cells.item])
    is_waste = (account == v.WASTE) & (layer < elements)
    inward = 1 - 2 * direction
    from_user = _user_terms(case, layout, first_recovery + elements)
    blocks = [
        _terms(cells.item, np.arange(len(cells.flow)), v.PRODUCT_SIGN[cells.flow], -1, 0),
        _terms(
            first_activity + cells.activity[worked.cell] * layers + worked.layer,
            worked.cell,
            v.ACTIVITY_SIGN[cells.flow[worked.cell]],
            worked.item,
            worked.layer,
        ),
        _terms(first_activity + activity * layers + layer, edge, inward, -1, 0),
        _terms(first_mine + ore_layer, ore, 1, cells.item[ore], ore_layer),
        _terms(first_recovery + layer[is_waste], edge[is_waste], inward[is_waste], -1, 0),
    ]
    names = [
        *("balance of " + case.items["product_code"]),
        *(
            f"{layer_name} in {code}"
            for code in case.activities["activity_code"]
            for layer_name in [*case.elements, "other mass"]
        ),
        *(f"limit on mined {element}" for element in case.elements),
        *(f"limit on recovered {element}" for element in case.elements),
        *(_constraint_name(constraint) for _, constraint in case.constraints.iterrows()),
    ]
    constrained = np.concatenate([np.empty(0, np.intp), *(b["unknown"] for b in from_user)])
    return Equations(pd.concat(blocks + from_user, ignore_index=True), names, constrained)


def constraint_sd_tonnes(case: Case) -> Floats:
    """0 for a fixed value or for bounds."""
    stated = case.constraints
    score, sd_tonnes = (stated[c].to_numpy(float, na_value=np.nan) for c in ("score", "sd_tonnes"))
    by_score = case.relative_sd("production", score) * case.figures.constraint_tonnes
    is_soft = ~stated["is_fixed"].to_numpy(bool) & stated["tonnes"].notna().to_numpy()
    return np.where(is_soft, np.where(np.isnan(sd_tonnes), by_score, sd_tonnes), 0)


def row_limits(case: Case, figures: Figures, priors: Priors, rows: int) -> tuple[Floats, ...]:
    """Lower limit, upper limit and variance of each row."""
    value = figures.constraint_tonnes
    low = case.constraints["low_tonnes"].to_numpy(float, na_value=-np.inf)
    high = case.constraints["high_tonnes"].to_numpy(float, na_value=np.inf)
    limits = np.append(priors.mine_limit_tonnes, priors.old_scrap_tonnes)
    balances = np.zeros(rows - len(limits) - len(value))
    return (
        np.concatenate([balances, limits - np.inf, np.where(np.isnan(value), low, value)]),
        np.concatenate([balances, limits, np.where(np.isnan(value), high, value)]),
        np.concatenate([balances, 0 * limits, constraint_sd_tonnes(case) ** 2]),
    )
