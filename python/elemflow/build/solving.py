"""Run the flow methods over a build's countries, with Parquet files between SQL and the workers.

SQL reads the results as the views of schema `solver`.
"""

import pickle
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from elemflow.build.settings import read_settings
from elemflow.build.tasks import log_progress, run_tasks
from elemflow.build.workspace import work_dir
from elemflow.flows.case import Case
from elemflow.flows.intervals import interval_tables, run_draws
from elemflow.flows.series import solve_years
from elemflow.flows.tables import solution_tables
from elemflow.inputs.reading import parquet_sql

_FLOW_KEYS = "flow_type product_code activity_code account"
_SOLUTION_COLUMNS = {
    "mass_flows": f"{_FLOW_KEYS} tonnes initial_tonnes score",
    "element_flows": f"element {_FLOW_KEYS} tonnes score",
    "stock_additions": "element product_code activity_role tonnes",
    "runs": "stage unknowns iterations max_relative_residual stop_reason seconds",
    "issues": "code issue tonnes detail",
}
_INTERVAL_COLUMNS = {
    "total_intervals": "element measure tonnes_low tonnes_high",
    "product_intervals": "element flow_type product_code tonnes_low tonnes_high",
    "drivers": "element measure error_kind error_source variance_share",
}
_INTEGERS = {"year", "unknowns", "iterations"}
_NUMBERS = {"score", "seconds", "max_relative_residual", "variance_share"}
_DRAWS_PER_TASK = 20


def _schema(columns: str) -> pa.Schema:
    def kind(name: str) -> pa.DataType:
        if name in _INTEGERS:
            return pa.int32()
        return pa.float64() if name in _NUMBERS or "tonnes" in name else pa.string()

    return pa.schema([(name, kind(name)) for name in f"country year {columns}".split()])


def _write(
    folder: Path, case: Case, tables: Mapping[str, pd.DataFrame], columns: Mapping[str, str]
) -> None:
    for output, rows in tables.items():
        schema = _schema(columns[output])
        labelled = rows.assign(country=case.country, year=case.year)[schema.names]
        table = pa.Table.from_pandas(labelled, preserve_index=False).cast(schema)
        pq.write_table(table, folder / f"{output}.{case.country}.{case.year}.parquet")


def _create_views(session: Any, folder: Path, columns: Mapping[str, str]) -> pd.DataFrame:
    session.execute("create schema if not exists solver")
    for output, names in columns.items():
        # An empty file gives the view its columns when nothing was solved.
        pq.write_table(_schema(names).empty_table(), folder / f"{output}.parquet")
        files = parquet_sql(sorted(folder.glob(f"{output}.*")))
        session.execute(f"create or replace view solver.{output} as from {files}")
    return pd.DataFrame({"output": list(columns)})


def country_tables(inputs: Path, country: str) -> dict[str, pd.DataFrame]:
    """The solver's input for one country, from `work/flow_inputs` of a build."""
    tables = {}
    for path in inputs.iterdir():
        is_by_country = "country" in pq.read_schema(path).names
        own_rows = [("country", "in", [country, "WORLD"])] if is_by_country else None
        tables[path.stem] = pq.read_table(path, filters=own_rows, partitioning=None).to_pandas()
    return tables


def _solve_country(task: tuple[str, str, Path, Path, Path | None]) -> list[Path]:
    country, method, inputs, outputs, solvers = task
    kept = []
    for case, solver, solution in solve_years(country_tables(inputs, country), method):
        _write(outputs, case, solution_tables(case, solution), _SOLUTION_COLUMNS)
        if solvers:
            kept.append(solvers / case.name)
            kept[-1].write_bytes(pickle.dumps((case, solver), pickle.HIGHEST_PROTOCOL))
    return kept


def _draw_batch(task: tuple[Path, range]) -> Path:
    solved, numbers = task
    case, solver = pickle.loads(solved.read_bytes())
    batch = solved.with_name(f"{solved.name} from {numbers.start}")
    batch.write_bytes(pickle.dumps(run_draws(case, solver, numbers), pickle.HIGHEST_PROTOCOL))
    return batch


def _summarise(task: tuple[Path, list[Path], Path]) -> None:
    solved, batches, outputs = task
    case, _ = pickle.loads(solved.read_bytes())
    draws = [pickle.loads(batch.read_bytes()) for batch in batches]
    _write(outputs, case, interval_tables(case, draws), _INTERVAL_COLUMNS)
    for path in (solved, *batches):
        path.unlink()


def draw_intervals(solved: list[Path], draws: int, outputs: Path) -> None:
    """Rebalance each pickled case and solver `draws` times, and write its intervals."""
    batches = [range(n, min(n + _DRAWS_PER_TASK, draws)) for n in range(0, draws, _DRAWS_PER_TASK)]
    tasks = {
        f"{path.name}, draws {numbers.start + 1} to {numbers.stop}": (path, numbers)
        for path in solved
        for numbers in batches
    }
    drawn = iter(run_tasks(_draw_batch, tasks, label="Rebalanced").values())
    summaries = {path.name: (path, [next(drawn) for _ in batches], outputs) for path in solved}
    run_tasks(_summarise, summaries, label="Found the intervals of")


def solve_each_country(session: Any, settings_relation: Any, **relations: Any) -> pd.DataFrame:
    """Balance every row of `relations["cases"]`. The others are the tables of `build_case`."""
    settings = read_settings(settings_relation)
    inputs, outputs = work_dir(settings, "flow_inputs"), work_dir(settings, "flows")
    solvers = work_dir(settings, "flow_solvers")
    for name, relation in relations.items():
        # In this order a worker reads only the row groups of its country.
        ordered = relation.order("country") if "country" in relation.columns else relation
        ordered.to_parquet(str(inputs / f"{name}.parquet"))
    cases = relations["cases"].df()
    for base_year in cases.loc[cases["year"] != cases["base_year"], "base_year"].unique():
        log_progress(f"The supply-use table is for {base_year}, and is adjusted to other years.")
    tasks = {
        country: (country, settings.method, inputs, outputs, solvers if settings.draws else None)
        for country in sorted(cases["country"].unique())
    }
    kept = run_tasks(_solve_country, tasks, label="Balanced")
    draw_intervals([path for paths in kept.values() for path in paths], settings.draws, outputs)
    return _create_views(session, outputs, _SOLUTION_COLUMNS | _INTERVAL_COLUMNS)
