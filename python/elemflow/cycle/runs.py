"""What is known of a batch of cycles. A run is one country's cycle in one year and one draw."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from elemflow.cycle.graph import Graph, Mask
from elemflow.uncertainty import Floats


class ByRun:
    """A dataclass whose fields all have the runs as their first axis."""

    def __getitem__(self, runs: Any) -> Self:
        taken = {field.name: getattr(self, field.name)[runs] for field in fields(self)}  # type: ignore[arg-type]
        return replace(self, **taken)  # type: ignore[type-var]


@dataclass(frozen=True)
class Statements(ByRun):
    """Statistics and constraints by [run, slot]: `low` ≤ the sum of `flows` ≤ `high`, within `sd`.

    `flows` has a last axis for the cycle's flows. `row` is the row of the table of statements, and
    -1 in a slot that is not used.
    """

    row: NDArray[np.intp]
    flows: Mask
    low_tonnes: Floats
    high_tonnes: Floats
    sd_tonnes: Floats

    @classmethod
    def of(cls, table: pd.DataFrame, countries: pd.Index, graph: Graph) -> Self:
        run, slot = (
            countries.get_indexer(pd.Index(table["country"])),
            table.groupby("country").cumcount(),
        )
        shape = (len(countries), int(slot.to_numpy().max(initial=-1)) + 1)

        def spread(values: Any, otherwise: float) -> Any:
            result = np.full(shape, otherwise)
            result[run, slot] = values
            return result

        # The last position takes the second flow of a statement that has none.
        flows = np.zeros((*shape, len(graph) + 1), bool)
        for name in ("from_node", "also_from_node"):
            flows[run, slot, graph.flows(table[name], table["to_node"])] = True
        return cls(
            spread(np.arange(len(table)), -1),
            flows[..., :-1],
            spread(table["low_tonnes"].to_numpy(float, na_value=-np.inf), -np.inf),
            spread(table["high_tonnes"].to_numpy(float, na_value=np.inf), np.inf),
            spread(table["sd_tonnes"].to_numpy(float), 0.0),
        )

    def without(self, is_left_out: Mask) -> Self:
        return replace(
            self,
            flows=self.flows & ~is_left_out[..., None],
            low_tonnes=np.where(is_left_out, -np.inf, self.low_tonnes),
            high_tonnes=np.where(is_left_out, np.inf, self.high_tonnes),
        )

    def fixing(self, flows: Mask) -> Mask:
        """[run, slot]: whether a statement gives one of `flows` a value, and not only a bound."""
        return (self.low_tonnes == self.high_tonnes) & (self.flows & flows).any(axis=-1)


@dataclass(frozen=True)
class Discards(ByRun):
    """By [run, end use], what leaves use: earlier + (same_year + backcast) × this year's inflow."""

    earlier_tonnes: Floats
    same_year_share: Floats
    backcast_share: Floats
    recycling_rate: Floats
    recycling_rate_sd: Floats
    dissipated_share: Floats
    # Whether the rate is the user's, and whether the user's history or growth rate sets the past.
    has_stated_rate: Mask
    has_stated_past: Mask
    # The inflow of an end use is its net imports and its share of what is made at home.
    net_import_tonnes: Floats
    home_share: Floats


@dataclass(frozen=True)
class Runs(ByRun):
    """`trade_tonnes` and `shares` are by [run, flow], and the next two by [run, market]."""

    trade_tonnes: Floats
    shares: Floats
    trade_sd_tonnes: Floats
    is_traded: Mask
    is_whole: Mask
    typical_use_tonnes: Floats
    statements: Statements
    discards: Discards


def wide(
    table: pd.DataFrame, rows: pd.Index, column: str, labels: Any, value: str, fill: float = 0.0
) -> Floats:
    """A long table's `value` by [country of `rows`, `column` among `labels`]."""
    result = np.full((len(rows), len(labels)), fill, float)
    at = (
        rows.get_indexer(pd.Index(table["country"])),
        pd.Index(labels).get_indexer(pd.Index(table[column])),
    )
    result[at] = table[value].to_numpy(float, na_value=fill)
    return result


def runs_of(tables: Mapping[str, pd.DataFrame], graph: Graph, discards: Discards) -> Runs:
    """One run for each row of `cycle_cases`, from tables that hold one year."""
    cases, markets = tables["cycle_cases"], tables["market_trade"]
    countries = pd.Index(cases["country"])

    def by_market(name: str) -> Floats:
        return wide(markets, countries, "market", graph.markets, name)

    trade = np.zeros((len(cases), len(graph)))
    trade[:, [graph.flow("abroad", market) for market in graph.markets]] = by_market(
        "import_tonnes"
    )
    trade[:, [graph.flow(market, "abroad") for market in graph.markets]] = by_market(
        "export_tonnes"
    )

    # The user's rate for offcuts divides the same tonnes anew between scrap and losses.
    shares = np.tile(graph.column("share"), (len(cases), 1))
    rate = cases["process_scrap_rate"].to_numpy(float, na_value=np.nan)
    for process in ("fabrication", "manufacturing"):
        pair = [graph.flow(process, "scrap"), graph.flow(process, "losses")]
        divided = shares[:, pair].sum(axis=1, keepdims=True) * np.stack([rate, 1 - rate], axis=1)
        shares[:, pair] = np.where(np.isnan(divided), shares[:, pair], divided)
    return Runs(
        trade_tonnes=trade,
        shares=shares,
        trade_sd_tonnes=by_market("sd_tonnes"),
        is_traded=by_market("is_covered") > 0,
        is_whole=cases["is_whole"].to_numpy(bool),
        typical_use_tonnes=cases["typical_use_tonnes"].to_numpy(float, na_value=np.nan),
        statements=Statements.of(tables["cycle_statements"], countries, graph),
        discards=discards,
    )
