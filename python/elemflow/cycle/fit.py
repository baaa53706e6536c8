"""How well each piece of evidence is met, and which of the user's figures the others dispute."""

from dataclasses import replace

import numpy as np
import pandas as pd

from elemflow.cycle.evidence import Evidence, Parameters
from elemflow.cycle.graph import Graph, Mask
from elemflow.cycle.reconcile import Reconciled, reconcile
from elemflow.cycle.runs import Runs
from elemflow.uncertainty import Floats


def _measure(item: Evidence, tonnes: Floats) -> tuple[Floats, Floats, Floats, Mask]:
    """Stated tonnes, the result, the deviation that applies, and whether the evidence does."""
    result, expected = (item.held * tonnes).sum(axis=1), (item.expected * tonnes).sum(axis=1)
    # A bound that holds is stated as itself, not as the result.
    nearest = np.where(
        np.abs(result - expected - item.low) < np.abs(result - expected - item.high),
        item.low,
        item.high,
    )
    sd = (
        item.sd
        if item.sd_below is None
        else np.where(result < expected, np.fmax(item.sd_below, item.sd), item.sd)
    )
    return expected + nearest, result, sd + np.zeros_like(result), np.isfinite(nearest)


def _miss(item: Evidence, tonnes: Floats) -> Floats:
    gap = ((item.held - item.expected) * tonnes).sum(axis=1)
    return np.asarray(gap - np.clip(gap, item.low, item.high))


def fit_table(graph: Graph, runs: Runs, solved: Reconciled) -> pd.DataFrame:
    """One row per run and named piece of evidence. `row` is its row among the statements, or -1."""
    frames = []
    for slot, item in enumerate(solved.equations.evidence):
        stated, result, sd, applies = _measure(item, solved.tonnes)
        flow = np.broadcast_to(item.held, solved.tonnes.shape).argmax(axis=1)
        frame = graph.paths.loc[flow, ["from_node", "to_node"]].assign(
            run=np.arange(len(flow)),
            kind=item.name,
            row=runs.statements.row[:, slot] if item.name == "statement" else -1,
            stated_tonnes=stated,
            result_tonnes=result,
            miss_tonnes=_miss(item, solved.tonnes),
            sd_tonnes=sd,
        )
        frames.append(frame[applies & bool(item.name)])
    return pd.concat(frames, ignore_index=True)


def misfit_tonnes(graph: Graph, solved: Reconciled, parameters: Parameters) -> Floats:
    """What is unexplained, and by how much the evidence is missed beyond its giving way."""
    last_resorts = np.isin(graph.paths[["from_node", "to_node"]], ["unexplained", "inventory"])
    misfit = solved.tonnes @ last_resorts.any(axis=1)
    for item in solved.equations.evidence:
        allowed = parameters["give_way_sd"] * _measure(item, solved.tonnes)[2]
        misfit = misfit + np.maximum(np.abs(_miss(item, solved.tonnes)) - allowed, 0)
    return np.asarray(misfit)


def without_each(
    graph: Graph, runs: Runs, solved: Reconciled, statements: pd.DataFrame, parameters: Parameters
) -> pd.DataFrame:
    """Solve again without each of the user's figures, and without the user's recycling rates.

    One row per run and `doubt`, with the misfit before and after, and the tonnes that the other
    evidence then gives to what the figure states.
    """
    doubts = np.append(statements["doubt"].fillna("").to_numpy(object), "")[runs.statements.row]
    run, slot = np.nonzero(doubts != "")
    trials = pd.DataFrame({"run": run, "slot": slot, "doubt": doubts[run, slot]})
    has_rates = np.flatnonzero(runs.discards.has_stated_rate.any(axis=1) & runs.is_whole)
    of_rates = pd.DataFrame({"run": has_rates, "slot": -1, "doubt": "recycling_rate"})
    trials = pd.concat([trials, of_rates], ignore_index=True).drop_duplicates(["run", "doubt"])
    if trials.empty:
        return trials.assign(misfit_tonnes=0.0, misfit_without_tonnes=0.0, other_tonnes=0.0)

    run, slot, doubt = (trials[name].to_numpy() for name in ("run", "slot", "doubt"))
    tried, is_rate = runs[run], (slot < 0)[:, None]
    loose = np.where(is_rate, 1.0, tried.discards.recycling_rate_sd)
    stated_flows = np.concatenate(
        [tried.statements.flows, np.tile(graph.only("collection", "scrap") > 0, (len(run), 1, 1))],
        axis=1,
    )[np.arange(len(run)), slot]
    tried = replace(
        tried,
        statements=tried.statements.without(doubts[run] == doubt[:, None]),
        discards=replace(tried.discards, recycling_rate_sd=loose),
    )
    again = reconcile(graph, tried, parameters)
    return trials.assign(
        misfit_tonnes=misfit_tonnes(graph, solved, parameters)[run],
        misfit_without_tonnes=misfit_tonnes(graph, again, parameters),
        other_tonnes=(again.tonnes * stated_flows).sum(axis=1),
    )
