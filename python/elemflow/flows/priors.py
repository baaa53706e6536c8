"""Starting values of the conserving method, and how firmly each holds.

A cell's variance is its share of its item's variance. The item as a whole then has the stated
relative standard deviation, whatever its size and however many activities share it.
"""

from dataclasses import dataclass

import numpy as np

from elemflow.flows import vocabulary as v
from elemflow.flows.case import Case, Figures
from elemflow.flows.layout import EXPORTED, IMPORTED, MADE, USED, Layout, layer_fractions
from elemflow.flows.vocabulary import Floats, ratio, sum_by

USE_PATTERN_SCORE = 4.0


@dataclass(frozen=True)
class Priors:
    """The cells, followed by the flattened boundary flows."""

    tonnes: Floats
    variance: Floats
    mine_limit_tonnes: Floats  # by element
    old_scrap_tonnes: Floats


def _item_amounts(case: Case, layout: Layout, figures: Figures) -> tuple[Floats, Floats]:
    """Tonnes and variance of each amount of each item. Every item balances from the start."""
    statistics = case.by_statistic(figures.part_tonnes)
    supply = statistics[MADE] + statistics[IMPORTED] + layout.withdrawn_tonnes
    available = supply - statistics[EXPORTED]
    kept = np.minimum(-available, case.parameters["least_use_share"] * supply)
    used = np.where(available >= 0, available, kept)
    unreported = used - available
    worst = case.relative_sd("table", v.WORST_SCORE)
    use_sd = case.relative_sd("table", case.aged(USE_PATTERN_SCORE))
    variance = [
        case.by_statistic((case.part_sd * figures.part_tonnes) ** 2),
        (worst * layout.withdrawn_tonnes) ** 2,
        (worst * unreported) ** 2,
        use_sd**2 * used * supply,
    ]
    return np.vstack([statistics, layout.withdrawn_tonnes, unreported, used]), np.vstack(variance)


def _shares(case: Case, layout: Layout, figures: Figures) -> Floats:
    if figures.pattern_factors is None:
        return layout.share
    is_use = layout.amount == USED
    item, activity = layout.cells.item[is_use], layout.cells.activity[is_use]
    varied = layout.share[is_use] * figures.pattern_factors[item, activity]
    share = layout.share.copy()
    share[is_use] = varied / sum_by(item, varied, len(case.items))[item]
    return share


def _element_boundary(
    case: Case, layout: Layout, figures: Figures, worked: Floats
) -> tuple[Floats, Floats]:
    """Process loss, recovered waste and the unexplained, from what industries take and make."""
    parameters = case.parameters
    taken, made = worked[:, v.IN], worked[:, v.OUT]
    role = case.activities["activity_role"].to_numpy()[:, None]
    shares = [parameters["metal_loss_share"], 0]
    share = np.select(
        [role == "metal", role == "collector"], shares, parameters["typical_loss_share"]
    )
    typical_loss = share * figures.loss_factors * made
    surplus = taken - made
    believable = np.clip(surplus, 0, parameters["largest_loss_share"] * made)
    # An industry keeps its surplus as loss only as far as the pattern of use can be trusted:
    # fully where every industry balances, and not at all where much metal is misplaced.
    misplaced = np.where(layout.recovers & (surplus < 0), 0, np.abs(surplus - believable))
    doubt = np.minimum(ratio(misplaced.sum(axis=0), typical_loss.sum(axis=0)), 1)
    loss = np.where(made > 0, (1 - doubt) * believable + doubt * typical_loss, taken)
    recovered = np.where(layout.recovers & (surplus < 0), loss - surplus, 0)
    throughput = np.maximum(taken, made)
    unexplained = parameters["unexplained_start_share"] * throughput

    tonnes = np.zeros((*layout.boundary_shape[:3], made.shape[1]))
    variance = np.zeros_like(tonnes)
    tonnes[:, v.OUT, v.WASTE], tonnes[:, v.IN, v.WASTE] = loss, recovered
    variance[:, v.OUT, v.WASTE] = parameters["loss_sd"] ** 2 * loss * np.maximum(loss, typical_loss)
    variance[:, v.IN, v.WASTE] = parameters["loss_sd"] ** 2 * recovered * made
    tonnes[:, :, v.UNEXPLAINED] = unexplained[:, None]
    variance[:, :, v.UNEXPLAINED] = (parameters["unexplained_sd"] ** 2 * unexplained * throughput)[
        :, None
    ]
    return tonnes, variance


def _remainder_boundary(case: Case, worked: Floats, accounted: Floats) -> tuple[Floats, Floats]:
    """EXIOBASE's accounts, less what is already in them. Its own gaps are cheap to leave open."""
    tonnes = np.maximum(case.boundary_tonnes - accounted, 0)
    variance = (case.relative_sd("table", case.aged(case.boundary_scores)) * tonnes) ** 2
    sides = worked + tonnes.sum(axis=2)
    throughput = sides.max(axis=1, keepdims=True)
    gap = throughput - sides + case.parameters["unexplained_start_share"] * throughput
    tonnes[:, :, v.UNEXPLAINED] += gap
    variance[:, :, v.UNEXPLAINED] = tonnes[:, :, v.UNEXPLAINED] * throughput
    return tonnes, variance


def _limits(case: Case, figures: Figures, amounts: Floats) -> tuple[Floats, Floats]:
    """What mines and old scrap can supply of each element."""
    parameters, fractions = case.parameters, figures.fractions
    growth = (1 + parameters["limit_growth_per_year"]) ** case.years_from_base
    resource, old_scrap = (
        case.limits[name].to_numpy(float, na_value=np.nan) * growth
        for name in ("resource_tonnes", "old_scrap_tonnes")
    )
    # A withheld cell that was set equal to exports would turn every re-export of ore into a mine.
    is_statistic = ~case.parts["basis"].isin(["supply_table", "fallback"]).to_numpy()
    reported = case.by_statistic(figures.part_tonnes * is_statistic)[MADE]
    net_exports = amounts[EXPORTED] - amounts[IMPORTED]
    shown = np.maximum(reported, net_exports + parameters["least_use_share"] * amounts[EXPORTED])
    estimated = np.maximum(shown, amounts[MADE])
    in_ores = fractions * (case.items["stage"] == "ore").to_numpy()[:, None]
    # A resource account names an ore by its main metal, and says nothing of the others in it.
    in_own_ores = in_ores * (case.figures.fractions >= 0.5)
    allowed = np.maximum(resource, shown @ in_own_ores) + estimated @ (in_ores - in_own_ores)
    mine_limit = np.where(np.isnan(resource), estimated @ in_ores, allowed)

    is_finished = (case.items["stage"] == "finished").to_numpy()
    substitute = parameters["old_scrap_share"] * (amounts[USED] * is_finished) @ fractions
    return mine_limit, np.where(old_scrap > 0, old_scrap, substitute)


def start_values(case: Case, layout: Layout, figures: Figures) -> Priors:
    amounts, amount_variance = _item_amounts(case, layout, figures)
    share = _shares(case, layout, figures)
    tonnes = amounts[layout.amount, layout.cells.item] * share
    variance = amount_variance[layout.amount, layout.cells.item] * share

    fractions = layer_fractions(figures.fractions)
    shape = layout.boundary_shape
    worked = layout.worked.total(tonnes, fractions, (shape[0], 2, shape[3]))
    elements, element_variance = _element_boundary(case, layout, figures, worked[..., :-1])
    # EXIOBASE's accounts hold no goods that it counts in money.
    is_mass = case.items["is_mass"].to_numpy(bool)[layout.cells.item]
    passed = layout.passed.total(tonnes * is_mass, fractions, shape)
    accounted = passed.sum(axis=3) + elements.sum(axis=3)
    remainder, remainder_variance = _remainder_boundary(case, worked[..., -1], accounted)
    return Priors(
        np.append(tonnes, np.concatenate([elements, remainder[..., None]], axis=3)),
        np.append(variance, np.concatenate([element_variance, remainder_variance[..., None]], 3)),
        *_limits(case, figures, amounts),
    )


def cell_scores(case: Case, layout: Layout) -> Floats:
    """A statistic keeps its score. A use has the mean of its supply's and the pattern's."""
    scores = case.statistic_scores()
    supply = case.by_statistic(case.figures.part_tonnes)[:EXPORTED]
    scored = (np.nan_to_num(scores[:EXPORTED]) * supply).sum(axis=0)
    supply_score = ratio(scored, supply.sum(axis=0), v.WORST_SCORE)
    worst = np.full((2, len(case.items)), v.WORST_SCORE)
    by_amount = np.vstack([scores, worst, (supply_score + case.aged(USE_PATTERN_SCORE)) / 2])
    return np.asarray(by_amount[layout.amount, layout.cells.item])
