"""Who makes and who uses each product, before balancing.

The arrays are items x activities. Most activities use a little of most goods, so they are dense.
"""

import numpy as np
import pandas as pd
from scipy import sparse

from elemflow.flows.vocabulary import STAGE_RANKS, Floats, ratio

# The fit is a contraction by `weight`, so this many rounds leave nothing that matters.
_FITTING_ROUNDS = 15


def _spread(
    rows: pd.DataFrame, values: str, by: tuple[pd.Series, pd.Series], fill: float
) -> Floats:
    """Look `values` up for each pair of labels; the names of `by` are the key columns."""
    down, across = by
    wide = rows.pivot(index=str(down.name), columns=str(across.name), values=values)
    return wide.reindex(index=down, columns=across).to_numpy(float, na_value=fill)


def _table_shares(
    items: pd.DataFrame, activities: pd.DataFrame, patterns: pd.DataFrame, side: str
) -> tuple[Floats, Floats]:
    """The shares of each item's EXIOBASE product in the country and in the world."""
    rows = patterns[patterns["side"] == side]
    is_world = rows["country"] == "WORLD"
    labels = (items["exiobase_code"], activities["activity_code"])
    return _spread(rows[~is_world], "share", labels, 0), _spread(rows[is_world], "share", labels, 0)


def first_nonzero(*candidates: Floats) -> Floats:
    """For each row, the first candidate that has any weight, scaled to sum to 1."""
    chosen = candidates[0]
    for candidate in candidates[1:]:
        chosen = np.where(chosen.any(axis=1, keepdims=True), chosen, candidate)
    return ratio(chosen, chosen.sum(axis=1, keepdims=True))


def maker_shares(items: pd.DataFrame, activities: pd.DataFrame, patterns: pd.DataFrame) -> Floats:
    """The country's makers, or else the world's main maker, or the industry of the same code."""
    national, world = _table_shares(items, activities, patterns, "maker")
    main_maker = world * (world == world.max(axis=1, keepdims=True))
    namesakes = np.equal.outer(
        items["exiobase_code"].str.replace("C_", "A_", n=1).to_numpy(str),
        activities["activity_code"].to_numpy(str),
    )
    return first_nonzero(national, main_maker, namesakes.astype(float))


def user_shares(
    items: pd.DataFrame,
    activities: pd.DataFrame,
    patterns: pd.DataFrame,
    affinities: pd.DataFrame,
    own_use: Floats,
) -> Floats:
    """EXIOBASE's users of the product's group, weighted by their affinity to the product."""
    national, world = _table_shares(items, activities, patterns, "user")
    labels = (items["product_code"], activities["activity_role"])
    affinity = _spread(affinities, "affinity", labels, 1)

    # EXIOBASE has cathodes and wire in one product, and may net out the step between them.
    rank, group = items["rank"].to_numpy(), items["group"].to_numpy()
    is_detailed = items["hs_code"].notna().to_numpy()
    next_step = np.zeros_like(national)
    for earlier in range(STAGE_RANKS["semi_finished"]):
        later = is_detailed & (rank > earlier)
        offered = np.zeros((group.max() + 1, len(activities)))
        np.maximum.at(offered, group[later], own_use[later])
        rows = is_detailed & (rank == earlier)
        next_step[rows] = offered[group[rows]]
    national = np.where(national > 0, national, next_step)
    return first_nonzero(national * affinity, world * affinity, national, world)


def fit_to_groups(
    shares: Floats,
    used_tonnes: Floats,
    items: pd.DataFrame,
    activities: pd.DataFrame,
    patterns: pd.DataFrame,
    weight: float,
) -> Floats:
    """Draw a group's products together back toward EXIOBASE's users, which affinities move.

    Affinities then decide which product of the group a buyer gets, more than how much it buys.
    """
    group = items["group"].to_numpy()
    membership = sparse.csr_array((used_tonnes, (group, np.arange(len(group)))))
    target = membership @ _table_shares(items, activities, patterns, "user")[0]
    factors = np.ones_like(target)
    for _ in range(_FITTING_ROUNDS):
        achieved = membership @ first_nonzero(shares * factors[group])
        factors = np.where(target > 0, ratio(target * factors, achieved, 1) ** weight, 1)
    return first_nonzero(shares * factors[group])
