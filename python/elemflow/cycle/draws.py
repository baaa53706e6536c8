"""Monte Carlo draws of a batch of cycles. Contents and trade err as they do in the detail."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import sparse

from elemflow import uncertainty
from elemflow.cycle.evidence import share_of
from elemflow.cycle.graph import Graph
from elemflow.cycle.reconcile import Reconciled
from elemflow.cycle.runs import Discards, Runs
from elemflow.uncertainty import Floats

# A share whose deviation is many times its size would otherwise swing between 0 and 1.
_LARGEST_LOG_SD = 1.0


def drawn_runs(
    graph: Graph, runs: Runs, tables: Mapping[str, pd.DataFrame], shared_share: float, n_draws: int
) -> Runs:
    """`runs` holds each country's inputs once for the estimate and once for each draw."""
    cases = tables["cycle_cases"]
    element, year = cases["element"].iloc[0], cases["year"].iloc[0]
    draw = np.tile(np.arange(1 + n_draws), len(cases))

    def errors(names: pd.Series | list[str]) -> Floats:
        """[estimate and draws, name]"""
        drawn = uncertainty.normals(uncertainty.error_keys(names), np.arange(n_draws))
        return np.vstack([np.zeros(len(names)), drawn])

    def vary(shares: Floats, sd: Floats, normals: Floats) -> Floats:
        log_sd = np.minimum(share_of(sd, shares * (1 - shares)), _LARGEST_LOG_SD)
        return uncertainty.drawn_shares(shares, normals, log_sd)

    paths = graph.paths
    of_paths = errors(f"{element} " + paths["from_node"] + " to " + paths["to_node"])[draw]
    given, of_rates = runs.discards, errors([f"{element} recycling rate"])[draw]
    rates = vary(given.recycling_rate, given.recycling_rate_sd, of_rates)

    # A limit on trade, which holds for the statistics, need not hold for every draw of them.
    stated = runs.statements.without(runs.statements.flows @ graph.is_trade)
    table = tables["cycle_statements"]
    names = table["country"] + f" {year} {element} " + table["evidence"]
    of_statements = errors([*names, ""])[draw[:, None], stated.row]
    value = np.where(np.isfinite(stated.low_tonnes), stated.low_tonnes, stated.high_tonnes)
    relative_sd = np.minimum(share_of(stated.sd_tonnes, value), _LARGEST_LOG_SD)
    factor = uncertainty.factors(of_statements, uncertainty.log_sd(relative_sd))

    trade = runs.trade_tonnes.copy().reshape(len(cases), 1 + n_draws, -1)
    parts = tables["market_trade_parts"]
    contents = _content_errors(parts, tables["content_errors"], n_draws)
    for country, rows in parts.groupby("country").indices.items():
        case = pd.Index(cases["country"]).get_loc(country)
        trade[case, 1:] = _drawn_trade(graph, parts.iloc[rows], contents, shared_share)
    return replace(
        runs,
        trade_tonnes=trade.reshape(runs.trade_tonnes.shape),
        shares=vary(runs.shares, graph.column("share_sd"), of_paths),
        statements=replace(
            stated, low_tonnes=stated.low_tonnes * factor, high_tonnes=stated.high_tonnes * factor
        ),
        discards=replace(given, recycling_rate=np.minimum(rates, 1 - given.dissipated_share)),
    )


def anchored(graph: Graph, drawn: Discards, solved: Reconciled, n_draws: int) -> Discards:
    """Count a draw's larger past in tonnes, at the estimate's inflow.

    As a multiple of the draw's own inflow it would feed on its recycled scrap, without bound.
    """
    estimate = np.repeat(drawn.backcast_share[:: 1 + n_draws], 1 + n_draws, axis=0)
    inflow = solved.equations.end_uses * solved.tonnes[:, [graph.flow("goods", "use")]]
    more = np.maximum(drawn.backcast_share - estimate, 0)
    return replace(
        drawn,
        earlier_tonnes=drawn.earlier_tonnes + more * np.repeat(inflow, 1 + n_draws, axis=0),
        backcast_share=drawn.backcast_share - more,
    )


def _content_errors(parts: pd.DataFrame, loadings: pd.DataFrame, n_draws: int) -> pd.DataFrame:
    """Standard normal errors by [source row of a content, draw]."""
    loadings = loadings[loadings["source_row"].isin(parts["source_row"])]
    (row, rows), (name, names) = (
        pd.factorize(loadings[key]) for key in ("source_row", "error_name")
    )
    matrix = sparse.csr_array((loadings["loading"], (row, name)), shape=(len(rows), len(names)))
    normals = uncertainty.normals(uncertainty.error_keys(names), np.arange(n_draws))
    return pd.DataFrame(matrix @ normals.T, index=rows)


def _drawn_trade(
    graph: Graph, parts: pd.DataFrame, content_errors: pd.DataFrame, shared_share: float
) -> Floats:
    """One country's trade by [draw, flow]."""
    draws = np.arange(content_errors.shape[1])
    fraction, low, high, content_sd, weight_sd, tonnes = (
        parts[name].to_numpy(float, na_value=np.nan)
        for name in ("mass_fraction", "low", "high", "content_sd", "weight_sd", "tonnes")
    )
    of_contents = uncertainty.factors(
        content_errors.loc[parts["source_row"]].to_numpy().T,
        *uncertainty.log_sds_of_range(fraction, low, high, content_sd),
    )
    common = parts["country"] + " " + parts["year"].astype(str) + " " + parts["flow_type"]
    own, shared = (
        uncertainty.normals(uncertainty.error_keys(names), draws)
        for names in (common + " " + parts["hs_code"], common)
    )
    of_weights = uncertainty.factors(
        np.sqrt(1 - shared_share) * own + np.sqrt(shared_share) * shared,
        uncertainty.log_sd(weight_sd),
    )
    is_import, abroad = parts["flow_type"] == "import", pd.Series("abroad", parts.index)
    flow = graph.flows(
        abroad.where(is_import, parts["market"]), parts["market"].where(is_import, abroad)
    )
    by_flow = sparse.csr_array((tonnes, (np.arange(len(parts)), flow)), (len(parts), len(graph)))
    return np.asarray(np.minimum(of_contents, 1 / fraction) * of_weights @ by_flow)
