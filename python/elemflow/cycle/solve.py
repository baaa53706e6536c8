"""The cycles of one element in all countries, forward in time: tables in, tables out."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from elemflow import uncertainty
from elemflow.cycle.discards import Cohorts
from elemflow.cycle.draws import anchored, drawn_runs
from elemflow.cycle.evidence import Parameters
from elemflow.cycle.fit import fit_table, without_each
from elemflow.cycle.graph import Graph
from elemflow.cycle.reconcile import UnsolvedError, reconcile
from elemflow.cycle.runs import runs_of
from elemflow.errors import InputError

Tables = Mapping[str, pd.DataFrame]

_CASE = "country varchar, year integer, element varchar"
_FLOW = f"{_CASE}, from_node varchar, to_node varchar"
_DRAWN = "tonnes double, tonnes_low double, tonnes_high double"
OUTPUTS = {
    "flows": f"{_FLOW}, {_DRAWN}, is_settled boolean",
    "totals": f"{_CASE}, measure varchar, {_DRAWN}, drawn_tonnes double[]",
    "end_uses": f"{_CASE}, end_use varchar, tonnes double[], recycling_rate double[], "
    "backcast_scale double[]",
    "fit": f"{_FLOW}, kind varchar, evidence varchar, stated_tonnes double, result_tonnes double, "
    "miss_tonnes double, sd_tonnes double",
    "doubts": f"{_CASE}, doubt varchar, misfit_tonnes double, misfit_without_tonnes double, "
    "other_tonnes double",
}
_BY_YEAR = (
    "cycle_cases",
    "market_trade",
    "market_trade_parts",
    "cycle_statements",
    "end_use_trade",
)
# Countries are taken in groups of about this many runs, which bounds the memory.
_RUNS_AT_ONCE = 4096


def solve_cycles(tables: Tables, draws: int = 0) -> Iterator[tuple[str, pd.DataFrame]]:
    """Parts of the `OUTPUTS`. The models of the tables' names describe them."""
    graph = Graph.of(tables["element_paths"], tables["cycle_nodes"])
    parameters = dict(tables["parameters"][["name", "value"]].to_numpy())
    countries = np.unique(tables["cycle_cases"]["country"])
    for part in np.array_split(
        countries, min(-(-len(countries) * (1 + draws) // _RUNS_AT_ONCE), len(countries))
    ):
        own = {
            name: table[table["country"].isin(part)] if "country" in table else table
            for name, table in tables.items()
        }
        cohorts = Cohorts(own, parameters, draws)
        for year in sorted(own["cycle_cases"]["year"].unique()):
            in_year = {name: own[name][own[name]["year"] == year] for name in _BY_YEAR}
            for name, rows in _solve_year({**own, **in_year}, graph, cohorts, parameters, draws):
                yield name, rows.assign(year=year)


def _solve_year(
    tables: Tables, graph: Graph, cohorts: Cohorts, parameters: Parameters, n_draws: int
) -> Iterator[tuple[str, pd.DataFrame]]:
    cases, statements = tables["cycle_cases"], tables["cycle_statements"]
    countries, year = pd.Index(cases["country"]), int(cases["year"].iloc[0])
    discards = cohorts.discards(year, countries, tables["end_use_trade"])
    runs = runs_of(tables, graph, discards[:: 1 + n_draws])
    case = np.arange(len(cases))
    try:
        solved = every = reconcile(graph, runs, parameters)
        doubts = without_each(graph, runs, solved, statements, parameters)
        if n_draws:
            case = np.repeat(case, 1 + n_draws)
            repeated = replace(runs[case], discards=discards)
            drawn = drawn_runs(graph, repeated, tables, parameters["shared_error_share"], n_draws)
            discards = drawn.discards
            drawn = replace(drawn, discards=anchored(graph, discards, solved, n_draws))
            every = reconcile(graph, drawn, parameters, solved.guess[case])
            every.tonnes[:: 1 + n_draws] = solved.tonnes
    except UnsolvedError as error:
        at_fault = runs.statements.row[case[error.run], error.slots]
        raise InputError(
            _explain(cases.iloc[case[error.run]], statements.iloc[at_fault], error)
        ) from None

    yield "end_uses", cohorts.add(year, graph, discards, every)
    tonnes = every.tonnes.reshape(len(cases), 1 + n_draws, -1).swapaxes(0, 1)
    labels = pd.DataFrame({"country": countries, "is_settled": solved.is_settled})
    yield (
        "flows",
        _with_intervals(labels.merge(graph.paths[["from_node", "to_node"]], "cross"), tonnes),
    )

    measures = tables["cycle_measures"]
    flow = graph.flows(measures["from_node"], measures["to_node"])
    measure, names = pd.factorize(measures["measure"])
    weights = np.zeros((len(graph) + 1, len(names)))
    weights[flow, measure] = measures["sign"]
    totals = tonnes @ weights[:-1]
    rows = _with_intervals(labels.merge(pd.DataFrame({"measure": names}), "cross"), totals)
    yield "totals", rows.assign(drawn_tonnes=list(totals[1:].reshape(n_draws, len(rows)).T))

    fit = fit_table(graph, runs, solved)
    evidence = np.array([*statements["evidence"], None])[fit["row"]]
    yield "fit", fit.assign(country=countries[fit["run"]], evidence=evidence)
    yield "doubts", doubts.assign(country=countries[doubts["run"]])


def _with_intervals(labels: pd.DataFrame, tonnes: uncertainty.Floats) -> pd.DataFrame:
    """`tonnes` by [estimate and draws, ...], in the order of the rows of `labels`."""
    estimate, (low, high) = tonnes[0].ravel(), uncertainty.interval(tonnes[1:])
    return labels.assign(
        tonnes=estimate,
        tonnes_low=np.minimum(low.ravel(), estimate),
        tonnes_high=np.maximum(high.ravel(), estimate),
    )


def _explain(case: pd.Series, statements: pd.DataFrame, error: UnsolvedError) -> str:
    subject = f"The cycle of {case['element']} in {case['country']} {case['year']}"
    if statements.empty:
        return f"{subject} could not be balanced: {error}"
    return (
        f"{subject} cannot meet all of these, with its trade fixed at the statistics: "
        f"{'; '.join(statements['source'].unique())}. "
        "Correct one of them, or give it a value with sd_tonnes instead of fixing or bounding it."
    )
