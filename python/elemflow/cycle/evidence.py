"""The evidence on a cycle as linear equations in its flows x, and the prices of the last resorts.

A standard deviation is in tonnes, but that of a yield or a rate is known as a share. So the
equations are written around a `guess` of the flows, which `reconcile` then improves.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from elemflow.cycle.graph import UPSTREAM_MARKETS, Graph, Mask
from elemflow.cycle.runs import Runs
from elemflow.uncertainty import Floats

Parameters = Mapping[str, float]

# As shares of a cycle's size: a smaller deviation is exact, and no price is set by a smaller one.
_EXACT_BELOW = 1e-7
_LEAST_SD = 1e-5


@dataclass(frozen=True)
class Evidence:
    """low ≤ (held − expected) · x ≤ high within `sd`, or `sd_below` under `low`; all by run.

    `held` and `expected` are coefficients by [run, flow] or [flow]. Infinite limits switch it off.
    """

    name: str
    held: Floats
    expected: Floats | float = 0.0
    low: Floats | float = 0.0
    high: Floats | float = 0.0
    sd: Floats | float = 0.0
    sd_below: Floats | None = None

    def where(self, applies: Mask) -> "Evidence":
        low, high = np.where(applies, self.low, -np.inf), np.where(applies, self.high, np.inf)
        return replace(self, low=low, high=high)


@dataclass(frozen=True)
class Equations:
    """All by run: `prices` and `most_tonnes` are by [run, flow], `end_uses` by [run, end use]."""

    evidence: list[Evidence]
    prices: Floats
    most_tonnes: Floats
    size_tonnes: Floats
    end_uses: Floats


def share_of(part: Floats, whole: Floats) -> Floats:
    return np.divide(part, whole, out=np.zeros(np.broadcast(part, whole).shape), where=whole > 0)


def size_of(runs: Runs) -> Floats:
    """The largest tonnage that is known of each cycle."""
    stated = np.where(np.isfinite(runs.statements.low_tonnes), runs.statements.low_tonnes, 0)
    size = np.hstack([runs.trade_tonnes, stated, runs.discards.earlier_tonnes]).max(axis=1)
    return np.where(size > 0, size, 1.0)


def write_equations(
    graph: Graph, runs: Runs, guess: Floats | None, parameters: Parameters
) -> Equations:
    size = size_of(runs)
    bought = runs.trade_tonnes @ (graph.leaving("abroad") & ~graph.entering(*UPSTREAM_MARKETS))
    bought = np.maximum(bought, 0.01 * size)
    typical = np.where(np.isnan(runs.typical_use_tonnes), bought, runs.typical_use_tonnes)
    if guess is None:
        guess = np.maximum(np.minimum(typical, size), 0.01 * size)[:, None] * np.ones(len(graph))
    end_uses = _end_use_shares(graph, runs, guess, parameters)
    stated = list(_statements(runs, size))
    shares = list(_shares(graph, runs, guess, typical))
    end_of_life = list(_end_of_life(graph, runs, guess, end_uses, parameters))
    most_use = np.nan_to_num(parameters["typical_use_limit"] * runs.typical_use_tonnes)
    limit = Evidence(
        "typical_use_limit",
        graph.only("goods", "use"),
        0.0,
        -np.inf,
        most_use,
        parameters["typical_use_limit_sd"] * most_use,
    ).where(runs.is_whole & (most_use > 0))
    evidence = [
        replace(item, sd=np.where(item.sd < _EXACT_BELOW * size, 0, item.sd))
        for item in (*stated, *shares, *end_of_life, limit)
    ]

    most = np.full(guess.shape, np.inf)
    most[:, graph.leaving("inventory") | graph.entering("inventory")] = runs.is_whole[:, None] * (
        runs.trade_tonnes[:, [graph.flow("abroad", "refined")]]
        + runs.trade_tonnes[:, [graph.flow("refined", "abroad")]]
        * parameters["inventory_export_share"]
    )
    most[runs.statements.flows.any(axis=1)] = np.inf
    is_at_limit = (most_use > 0) & (guess[:, graph.flow("goods", "use")] >= most_use)
    prices = _prices(graph, runs, evidence[:-1], is_at_limit, parameters)
    return Equations(evidence, prices, most, size, end_uses)


def _statements(runs: Runs, size: Floats) -> Iterator[Evidence]:
    given = runs.statements
    for slot in range(given.row.shape[1]):
        # However small, a statistic stays soft, since it may contradict another.
        sd = given.sd_tonnes[:, slot]
        sd = np.where(sd > 0, np.maximum(sd, _EXACT_BELOW * size), 0)
        limits = given.low_tonnes[:, slot], given.high_tonnes[:, slot]
        yield Evidence("statement", given.flows[:, slot].astype(float), 0.0, *limits, sd)


def _shares(graph: Graph, runs: Runs, guess: Floats, typical: Floats) -> Iterator[Evidence]:
    """x[flow] = share × all that leaves its node for the home economy."""
    share_sd, typical_sd = graph.column("share_sd"), np.nan_to_num(graph.column("typical_use_sd"))
    has_share = ~np.isnan(graph.column("share"))
    for flow in np.flatnonzero(has_share):
        node, to_node = (str(graph.paths[end].iloc[flow]) for end in ("from_node", "to_node"))
        leaving = graph.at_home(node)
        if (node, to_node) == ("ore", "refining"):
            # Ore is leached where it is mined.
            leaving = graph.only("mining", "ore") > 0
        if node in graph.processes:
            # From the main output, so that a process that makes nothing cannot lose anything.
            kept = 1 - graph.column("share")[leaving & has_share].sum()
            tonnes = guess @ (leaving & ~has_share) / kept
        else:
            tonnes = guess @ leaving
        sd = np.hypot(share_sd[flow] * tonnes, typical_sd[flow] * typical)
        name = "yield" if node in graph.processes else "market_share"
        yield Evidence(name, graph.only(node, to_node), runs.shares[:, [flow]] * leaving, sd=sd)


def _end_use_shares(graph: Graph, runs: Runs, guess: Floats, parameters: Parameters) -> Floats:
    """Net imports by end use, and the seeded shares of what is made at home."""
    given = runs.discards
    into_use = guess[:, [graph.flow("goods", "use")]]
    made = np.maximum(into_use - given.net_import_tonnes.sum(axis=1, keepdims=True), 0)
    least = parameters["least_end_use_share"] * given.home_share * np.minimum(made, into_use)
    tonnes = np.maximum(given.net_import_tonnes + given.home_share * made, least)
    total = tonnes.sum(axis=1, keepdims=True)
    return np.where(total > 0, share_of(tonnes, total), given.home_share)


def scales_the_past(graph: Graph, runs: Runs) -> Mask:
    """Scrap tells the size of the past only where it is measured, and the past is not given."""
    stated = runs.statements
    flows = graph.leaving("remelting", "collection", "use", "stock") | graph.entering("remelting")
    is_measured = (stated.fixing(flows) & (stated.low_tonnes > 0)).any(axis=1)
    is_open = (runs.discards.backcast_share > 0).any(axis=1)
    return np.asarray(is_measured & is_open & ~runs.discards.has_stated_past.any(axis=1))


def _end_of_life(
    graph: Graph, runs: Runs, guess: Floats, end_uses: Floats, parameters: Parameters
) -> Iterator[Evidence]:
    given, is_whole = runs.discards, runs.is_whole
    into_use, discarded = graph.only("goods", "use"), graph.only("use", "collection")
    dissipated, old_scrap = graph.only("use", "losses"), graph.only("collection", "scrap")
    out_of_use, inflow = discarded + dissipated, guess @ into_use

    earlier = given.earlier_tonnes.sum(axis=1)
    same_year = (end_uses * given.same_year_share).sum(axis=1, keepdims=True)
    backcast = (end_uses * given.backcast_share).sum(axis=1, keepdims=True)
    is_scaled = scales_the_past(graph, runs)
    sd = is_scaled * parameters["backcast_sd"] * backcast[:, 0] * inflow
    yield Evidence(
        "out_of_use", out_of_use, (same_year + backcast) * into_use, earlier, earlier, sd
    )
    for factor, low, high in (
        (1 / parameters["backcast_limit"], earlier, np.inf),
        (parameters["backcast_limit"], -np.inf, earlier),
    ):
        limit = (same_year + factor * backcast) * into_use
        yield Evidence("", out_of_use, limit, low, high).where(is_scaled)

    # Without any inflow the mix of discards is that of the first tonne.
    tonnes = np.maximum(inflow, _EXACT_BELOW * size_of(runs))[:, None]
    mix = given.earlier_tonnes + end_uses * (given.same_year_share + given.backcast_share) * tonnes
    mix = share_of(mix, mix.sum(axis=1, keepdims=True))
    lost = (mix * given.dissipated_share).sum(axis=1, keepdims=True)
    yield Evidence("", dissipated, lost * out_of_use)

    rate = (mix * given.recycling_rate).sum(axis=1, keepdims=True)
    can_return = (mix * (given.recycling_rate > 0)).sum(axis=1, keepdims=True)
    highest = np.maximum(
        np.minimum(parameters["highest_recycling_rate"] * can_return, 1 - lost), rate
    )
    yield Evidence("", old_scrap, highest * out_of_use, -np.inf)

    outflow = guess @ out_of_use
    sd = (mix * given.recycling_rate_sd).sum(axis=1) * outflow
    poor = np.where(
        given.has_stated_rate, given.recycling_rate_sd, parameters["poor_collection_sd"]
    )
    is_known = runs.statements.fixing(graph.leaving("remelting")).any(axis=1)
    sd_below = np.where(is_known & is_whole, (mix * poor).sum(axis=1) * outflow, np.nan)
    yield Evidence("recycling_rate", old_scrap, rate * out_of_use, sd=sd, sd_below=sd_below)


def _prices(
    graph: Graph, runs: Runs, evidence: list[Evidence], is_at_limit: Mask, parameters: Parameters
) -> Floats:
    """The cost of a tonne, 2 × give_way_sd / σ, where σ is the deviation of all that can give way.

    Markets that no statistic separates share their price. Otherwise a gap would be moved to the
    cheapest one: a lack of scrap could be met by unexplained ore that is smelted and discarded.
    """
    upstream_nodes = ("mining", "smelting", "refining", *UPSTREAM_MARKETS)
    is_upstream, primary = graph.leaving(*upstream_nodes), graph.only("refining", "refined") > 0
    is_market_upstream = np.isin(graph.markets, UPSTREAM_MARKETS)
    upstream = (runs.trade_sd_tonnes[:, is_market_upstream] ** 2).sum(axis=1)
    downstream = np.zeros_like(upstream)
    for item in evidence:
        variance = np.where(item.low == item.high, item.sd, 0) ** 2
        upstream = upstream + variance * (item.held @ is_upstream > 0)
        downstream = downstream + variance * (item.held @ (~is_upstream | primary) > 0)
    is_apart = np.asarray(runs.statements.fixing(primary).any(axis=1))
    variances = np.where(is_apart, [upstream, downstream], upstream + downstream)
    sd = np.maximum(np.sqrt(variances), _LEAST_SD * size_of(runs))
    up, down = 2 * parameters["give_way_sd"] / sd[..., None]

    touches_upstream = graph.leaving(*UPSTREAM_MARKETS) | graph.entering(*UPSTREAM_MARKETS)
    relative = np.nan_to_num(graph.column("price"))
    # Metal beyond the limit on use is set aside cheaply, so that it bends no yield or rate. Any
    # other surplus is dearer than a shortage, or metal would be set aside to have less scrap.
    is_surplus = graph.entering("unexplained", "inventory") & ~graph.leaving("scrap")
    is_cheap = is_at_limit[:, None] & ~(touches_upstream & is_apart[:, None])
    prices = np.where(touches_upstream, up, down) * (relative + (is_surplus & ~is_cheap))

    # A mine that no table covers supplies what the markets lack, once the inventories are used up.
    mined = graph.only("mining", "ore") > 0
    is_unknown = ~runs.statements.fixing(mined).any(axis=1, keepdims=True)
    lost = [
        np.nansum(graph.column("share")[graph.leaving(node)]) for node in ("smelting", "refining")
    ]
    prices += (
        is_unknown * mined * up * parameters["unknown_mine_price"] * np.prod(1 - np.array(lost))
    )
    made = graph.leaving("unexplained") & graph.entering("semi_finished", "goods")
    prices *= np.where(is_unknown & made, parameters["unknown_mine_goods_price"], 1)

    for market, is_traded in zip(graph.markets, runs.is_traded.T, strict=True):
        gaps = graph.only(market, "unexplained") + graph.only("unexplained", market) > 0
        is_open = ~runs.is_whole & (~is_traded | (market not in UPSTREAM_MARKETS))
        cheap = parameters["untraded_price"] * np.minimum(up, down)
        prices = np.where(is_open[:, None] & gaps, cheap, prices)
    return np.asarray(prices)
