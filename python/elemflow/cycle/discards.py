"""What the stock gives back in a year, from the cohort model that also gives `element_stocks`."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from elemflow.cycle.evidence import Parameters, share_of
from elemflow.cycle.graph import Graph
from elemflow.cycle.reconcile import Reconciled
from elemflow.cycle.runs import Discards, wide
from elemflow.stocks.batches import batches
from elemflow.stocks.series import run_past
from elemflow.uncertainty import Floats

_KEYS = ["country", "end_use"]


class Cohorts:
    """The inflows of an element so far. Years are added in order, and never changed afterwards.

    Arrays are by [country, draw, end use], and draw 0 is the estimate.
    """

    def __init__(
        self, tables: Mapping[str, pd.DataFrame], parameters: Parameters, n_draws: int
    ) -> None:
        self._tables, self._parameters, self._n_draws = tables, parameters, n_draws
        self._given = tables["given_history"]
        facts = tables["use_series"]
        self._end_uses = sorted({*facts["end_use"], "dissipative"})
        self._facts = facts
        self._backcast_scale = np.ones((len(facts), 1 + n_draws))

    def discards(self, year: int, countries: pd.Index, trade: pd.DataFrame) -> Discards:
        """By [country × draw, end use]. `trade` has the year's rows of end_use_trade."""
        is_now = self._facts[_KEYS].merge(trade[_KEYS], "left", indicator=True)["_merge"] == "both"
        self._rows = np.flatnonzero(is_now)
        facts = self._facts.iloc[self._rows]
        self._at = (
            countries.get_indexer(pd.Index(facts["country"])),
            slice(None),
            pd.Index(self._end_uses).get_indexer(pd.Index(facts["end_use"])),
        )
        self._shape = (len(countries), 1 + self._n_draws, len(self._end_uses))

        def by_run(table: pd.DataFrame, name: str) -> Floats:
            values = wide(table, countries, "end_use", self._end_uses, name)
            return np.repeat(values, 1 + self._n_draws, axis=0)

        terms = np.zeros((3, *self._shape))
        for term, values in zip(terms, self._outflow_terms(year, facts), strict=True):
            term[self._at] = values
        earlier, same_year, backcast = terms.reshape(3, -1, len(self._end_uses))
        collected = by_run(facts, "collection_rate")
        rate = collected * by_run(facts, "recovery_rate")
        return Discards(
            earlier_tonnes=earlier,
            same_year_share=same_year,
            backcast_share=backcast,
            recycling_rate=rate,
            recycling_rate_sd=by_run(facts, "recycling_rate_sd") * (rate > 0),
            dissipated_share=(1 - collected) * np.equal(self._end_uses, "dissipative"),
            has_stated_rate=by_run(facts, "has_stated_rate") > 0,
            has_stated_past=by_run(facts, "has_stated_past") > 0,
            net_import_tonnes=by_run(trade, "net_import_tonnes"),
            home_share=by_run(trade, "home_share"),
        )

    def _outflow_terms(self, year: int, facts: pd.DataFrame) -> Floats:
        """The outflow is linear in the year's inflow, so inflows of 0 and 1 give its terms."""
        terms = np.zeros((3, len(facts), 1 + self._n_draws))
        if facts.empty:
            return terms
        unit = facts[_KEYS].assign(
            kind="flow_inflows", year=year, tonnes=list(np.ones((len(facts), 1)))
        )
        given = pd.concat([self._given, unit])
        scale = self._backcast_scale[self._rows]
        for first_year, positions in facts.groupby("first_year").indices.items():
            years = np.arange(np.int64(first_year), year + 1)  # type: ignore[arg-type]
            own = facts.iloc[positions]
            for batch in batches(own, given, self._tables, years, self._n_draws, scale[positions]):
                series = batch.series
                # A large test inflow keeps its digits beside the earlier cohorts.
                earlier = [
                    *series.flow_inflows.values(),
                    *series.user_inflows.values(),
                    *series.user_stocks.values(),
                ]
                probe = np.array(earlier).max(axis=0)
                inflows = {**series.flow_inflows, year: np.outer([0, 1], probe)}
                errors = replace(batch.errors, inflow_factor=np.ones((2, len(probe))))
                stocks, backcast = run_past(replace(series, flow_inflows=inflows), errors)
                without, with_probe = stocks.outflow[..., -1]
                is_first = series.given_years[0] == year
                from_past = is_first * (backcast[1, :, -2:] @ [1, -1] if len(years) > 1 else 0)
                from_past = np.clip(from_past, 0, with_probe)
                own_share = np.maximum(with_probe - without - from_past, 0) / probe
                terms[:, positions[batch.rows], batch.draws] = without, own_share, from_past / probe
        return terms

    def add(self, year: int, graph: Graph, discards: Discards, solved: Reconciled) -> pd.DataFrame:
        """Keep the year's inflows, and return its rows of `reconciled_use`."""
        tonnes = solved.tonnes
        inflow = solved.equations.end_uses * tonnes[:, [graph.flow("goods", "use")]]
        out_of_use = tonnes @ (graph.only("use", "collection") + graph.only("use", "losses"))
        known, past = (
            discards.earlier_tonnes + inflow * discards.same_year_share,
            inflow * discards.backcast_share,
        )
        in_past = past.sum(axis=1)
        scale = np.where(in_past > 0, share_of(out_of_use - known.sum(axis=1), in_past), 1)
        # A cycle with next to no inflow says nothing of its past.
        scale = np.clip(
            scale, 1 / self._parameters["backcast_limit"], self._parameters["backcast_limit"]
        )
        outflow = known + scale[:, None] * past
        rates = _rates_giving(tonnes[:, graph.flow("collection", "scrap")], outflow, discards)

        def by_series(values: Floats) -> Floats:
            return np.broadcast_to(values, inflow.shape).reshape(self._shape)[self._at]

        self._backcast_scale[self._rows] *= by_series(scale[:, None])
        rows = self._facts.iloc[self._rows][_KEYS].assign(year=year, tonnes=list(by_series(inflow)))
        self._given = pd.concat([self._given, rows.assign(kind="flow_inflows")])
        return rows.assign(
            recycling_rate=list(by_series(rates)),
            backcast_scale=list(self._backcast_scale[self._rows]),
        )


def _rates_giving(old_scrap: Floats, outflow: Floats, discards: Discards) -> Floats:
    """Each end use's recycling rate: all fall in proportion, or close a part of their gap."""
    rate = discards.recycling_rate
    expected = (outflow * rate).sum(axis=1, keepdims=True)
    room = (1 - discards.dissipated_share - rate) * (rate > 0)
    more = share_of(old_scrap[:, None] - expected, (outflow * room).sum(axis=1, keepdims=True))
    less = np.where(expected > 0, share_of(old_scrap[:, None], expected), 1)
    return np.where(more > 0, rate + np.minimum(more, 1) * room, rate * np.minimum(less, 1))
