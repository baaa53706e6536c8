"""Intervals from rebalanced draws, and the inputs that drive them.

A draw leaves only its totals and its sums by product, so memory does not grow with the flows.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from elemflow.flows import vocabulary as v
from elemflow.flows.case import Case
from elemflow.flows.sampling import Sampler
from elemflow.flows.series import Method
from elemflow.flows.solution import Balanced
from elemflow.flows.vocabulary import Floats, ratio, sum_by

_QUANTILES = (0.05, 0.95)
_MOST_DRIVERS = 25
_DRAWS_PER_DRIVER = 5


@dataclass(frozen=True)
class Draws:
    totals: Floats  # draw x measure x element
    by_product: Floats  # draw x flow type x pair of a product and an element


def measure_names(case: Case) -> list[str]:
    return [*case.measures["measure"], "apparent_consumption"]


def measure_totals(case: Case, table: Balanced, by_item: Floats) -> Floats:
    """The measures of `element_totals`, as the model flow_totals sums them from the flows."""
    cells = table.cells
    made = np.flatnonzero(cells.flow == v.PRODUCTION)
    is_maker = np.zeros((len(case.activities), len(case.elements)), bool)
    output = table.tonnes[made, None] * table.fractions[cells.item[made]]
    np.logical_or.at(is_maker, cells.activity[made], output > 0)
    conditions = {
        "in_inventory": case.is_inventory[:, None],
        "outside_inventory": ~case.is_inventory[:, None],
        "at_maker": is_maker,
    }
    totals = {}
    columns = ("measure", "flow_type", "account", "condition")
    for measure, flow_type, account, condition in zip(
        *map(case.measures.get, columns), strict=True
    ):
        flow = v.FLOW_TYPES.index(flow_type)
        if flow < v.EXTRACTION:
            totals[measure] = by_item[flow] @ table.fractions
        else:
            layered = table.boundary_element_tonnes[
                :, flow - v.EXTRACTION, v.ACCOUNTS.index(account)
            ]
            totals[measure] = (layered * conditions.get(condition, True)).sum(axis=0)
    old_scrap = np.maximum(totals["recovered_waste"] - totals["process_scrap"], 0)
    consumption = totals["imports"] - totals["exports"] + totals["mine_extraction"] + old_scrap
    return np.array([*totals.values(), consumption])


def _pairs(case: Case) -> tuple[np.ndarray, pd.DataFrame]:
    """Number the contents by product and element, so that origins are summed."""
    grouped = case.contents.groupby(["product_code", "element"])
    return grouped.ngroup().to_numpy(), grouped.size().index.to_frame(index=False)


def run_draws(case: Case, method: Method, numbers: Iterable[int]) -> Draws:
    sampler, items = Sampler(case), len(case.items)
    item, layer = case.contents["item"].to_numpy(), case.contents["layer"].to_numpy()
    pair, labels = _pairs(case)
    totals, by_product = [], []
    for number in numbers:
        table = method.draw(sampler.figures(number))
        place = table.cells.flow * items + table.cells.item
        by_item = sum_by(place, table.tonnes, v.EXTRACTION * items).reshape(-1, items)
        totals.append(measure_totals(case, table, by_item))
        layered = by_item[:, item] * table.fractions[item, layer]
        by_product.append(np.array([sum_by(pair, row, len(labels)) for row in layered], np.float32))
    return Draws(np.array(totals), np.array(by_product))


def _exposure(case: Case, sampler: Sampler, flows: list[int], layer: int) -> Floats:
    """How many tonnes of an element in these statistics one standard error of each input moves."""
    parts, contents, figures = case.parts, case.contents, case.figures
    tonnes = figures.part_tonnes * parts["flow"].isin(flows).to_numpy()
    of_parts = tonnes * figures.fractions[parts["item"], layer]
    by_item = sum_by(parts["item"].to_numpy(), of_parts, len(case.items))
    of_contents = by_item[contents["item"]] * (contents["layer"] == layer).to_numpy()
    of_losses = (
        case.parameters["typical_loss_share"] * of_parts[parts["flow"] == v.PRODUCTION].sum()
    )
    moved = np.concatenate([of_parts, of_contents, [of_losses]]) * sampler.log_sd
    return np.asarray(moved @ sampler.loadings)


def _variance_shares(normals: Floats, outcome: Floats) -> Floats:
    """Each column's share of the variance by least squares; 0 where chance could explain it."""
    centred, spread = normals - normals.mean(axis=0), outcome - outcome.mean()
    inverse = np.linalg.pinv(centred.T @ centred)
    slopes = inverse @ centred.T @ spread
    noise = np.sum((spread - centred @ slopes) ** 2) / (len(outcome) - len(slopes) - 1)
    effects = slopes**2 * (slopes**2 > 4 * noise * np.diag(inverse))
    return ratio(effects, np.asarray(np.sum(slopes**2) + noise))


def _drivers(case: Case, totals: Floats) -> pd.DataFrame:
    """There are more inputs than draws, so only those that move the most tonnes are tried."""
    sampler = Sampler(case)
    count = min(_MOST_DRIVERS, len(totals) // _DRAWS_PER_DRIVER)
    normals = np.array([sampler.normals(number) for number in range(len(totals))])
    found = []
    for layer, element in enumerate(case.elements if count else []):
        for position, measure in enumerate(measure_names(case)):
            flows = {"imports": [v.IMPORT], "exports": [v.EXPORT]}.get(measure)
            exposure = _exposure(case, sampler, flows or [v.PRODUCTION, v.IMPORT, v.EXPORT], layer)
            tried = np.argsort(-exposure, kind="stable")[: min(count, int(np.sum(exposure > 0)))]
            shares = _variance_shares(normals[:, tried], totals[:, position, layer])
            rows = sampler.inputs.iloc[tried]
            found.append(rows.assign(element=element, measure=measure, variance_share=shares))
    keys = ["element", "measure", "kind", "name"]
    drivers = pd.concat(found or [pd.DataFrame(columns=[*keys, "variance_share"])])
    drivers = drivers[drivers["variance_share"] > 0].groupby(keys, as_index=False).sum()
    return drivers.rename(columns={"kind": "error_kind", "name": "error_source"})


def _with_quantiles(labels: pd.DataFrame, draws: Floats) -> pd.DataFrame:
    # With this rule a further draw falls inside 90% of the time; NumPy's default is too narrow.
    low, high = np.quantile(draws.reshape(len(draws), -1), _QUANTILES, axis=0, method="weibull")
    return labels.assign(tonnes_low=low.astype(float), tonnes_high=high.astype(float))


def interval_tables(case: Case, batches: list[Draws]) -> dict[str, pd.DataFrame]:
    """`batches` hold the draws 0, 1, 2 and so on, in order."""
    totals = np.concatenate([batch.totals for batch in batches])
    by_product = np.concatenate([batch.by_product for batch in batches])
    measures = pd.DataFrame({"measure": measure_names(case)})
    flow_types = pd.DataFrame({"flow_type": v.FLOW_TYPES[: v.EXTRACTION]})
    products = _with_quantiles(flow_types.merge(_pairs(case)[1], how="cross"), by_product)
    return {
        "total_intervals": _with_quantiles(
            measures.merge(pd.DataFrame({"element": case.elements}), how="cross"), totals
        ),
        "product_intervals": products[products["tonnes_high"] > 0],
        "drivers": _drivers(case, totals),
    }
