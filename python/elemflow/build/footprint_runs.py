"""Solve each input-output table that has changed, and show all results as views."""

import shutil
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import Any

import duckdb
import pandas as pd
import pyarrow as pa

from elemflow.build import footprint_store as store
from elemflow.build.footprint_systems import (
    Relations,
    hybrid_table,
    mrio_system,
    national_rows,
    read_national_table,
)
from elemflow.build.settings import read_settings
from elemflow.build.tasks import log_progress
from elemflow.build.workspace import Workspace
from elemflow.errors import InputError
from elemflow.footprints import (
    Accounts,
    System,
    UnsolvableError,
    calculate_accounts,
    insert_national_table,
    link_tables,
    tables,
)
from elemflow.footprints.comparison import key_figures
from elemflow.footprints.constructs import CONSTRUCTS
from elemflow.footprints.national import refuse_unknown
from elemflow.footprints.snac import Insertion
from elemflow.footprints.system import Note, regions_of
from elemflow.quoting import literal

_RUNS = pa.schema(
    {"source": pa.string(), "year": pa.int32(), "folder": pa.string(), "is_solved": pa.bool_()}
)


@dataclass(frozen=True)
class _Run:
    """One table to solve. `countries` are those that get the detail; empty for all."""

    source: str
    year: int
    national_countries: list[str]
    countries: list[str]
    construct: str
    stressors: pd.DataFrame
    folder: Path

    def write(self, name: str, parts: Iterable[pd.DataFrame]) -> None:
        labelled = (part.assign(source=self.source, year=self.year) for part in parts)
        store.write_table(self.folder, name, labelled)

    def accounts(self, system: System) -> Accounts:
        parts = self.stressors.dropna(subset="summed_in")
        return calculate_accounts(tables.with_sums(system, parts))

    @property
    def given_stressors(self) -> pd.DataFrame:
        return self.stressors[~self.stressors["is_sum"]]


def run_footprints(
    session: duckdb.DuckDBPyConnection,
    relations: Relations,
    *,
    settings: Any,
    selection: Any,
    files: Any,
) -> pa.Table:
    """Make the views of schema `solved_footprints`, and return one row for each run."""
    settings = read_settings(settings)
    root = Workspace(Path(settings.output_dir)).work / "footprints"
    root.mkdir(exist_ok=True)
    ((countries,),) = selection.project("countries").fetchall()
    runs = []
    for source, year, national in relations.sources.order("source, year").fetchall():
        listed = relations.stressors.filter(f"source = {literal(source)} and year = {year}")
        stressors = listed.order("stressor").df()
        construct = settings.construct if source == "hybrid" else ""
        inputs = countries, construct, stressors.to_csv(), _inputs(relations, files, source, year)
        folder = root / f"{source}_{year}_{store.key_of(inputs)}"
        runs.append(_Run(source, year, national, countries, construct, stressors, folder))
    for stale in set(root.iterdir()) - {run.folder for run in runs}:
        shutil.rmtree(stale)
    for run in runs:
        if not store.is_whole(run.folder):
            log_progress(f"Solving the footprints of {run.year} ({run.source})")
            shutil.rmtree(run.folder, ignore_errors=True)
            run.folder.mkdir()
            _solve(run, relations)
            store.mark_whole(run.folder)
    store.create_views(session, [run.folder for run in runs])
    rows = [
        (run.source, run.year, str(run.folder), (run.folder / "totals.parquet").exists())
        for run in runs
    ]
    return pa.Table.from_pylist([dict(zip(_RUNS.names, row, strict=True)) for row in rows], _RUNS)


def _solve(run: _Run, relations: Relations) -> None:
    if run.source == "hybrid":
        notes = _solve_hybrid(run, relations)
    elif run.source == "linked":
        national = [read_national_table(relations, c, run.year) for c in run.national_countries]
        system, linking_notes = link_tables(national)
        notes = linking_notes + _write_accounts(run, run.accounts(system))
    else:
        try:
            notes = _solve_mrio(run, relations)
        except UnsolvableError as error:
            raise InputError(f"The table of {run.year} in mrio/: {error}") from None
    run.write("notes", [pd.DataFrame(notes)] if notes else [])


def _solve_hybrid(run: _Run, relations: Relations) -> list[Note]:
    """The element flows need these tables too, so a table unfit for footprints stops no build."""
    reason = "The supply-use table has no extensions."
    if len(run.stressors):
        table = hybrid_table(relations, run.given_stressors)
        makers = regions_of(table.products)[table.supply.sum(axis=1) > 0]
        reason = "The supply-use table covers one region, so what its imports took is unknown."
        if makers.nunique() > 1:
            try:
                system = CONSTRUCTS[run.construct](table)
                del table
                accounts = run.accounts(system)
            except UnsolvableError as error:
                reason = str(error)
            else:
                store.save_accounts(accounts, run.folder)
                return _write_accounts(run, accounts)
    log_progress(f"No footprints from exiobase/. {reason}")
    return [Note(None, None, "footprints_not_solved", reason)]


def _solve_mrio(run: _Run, relations: Relations) -> list[Note]:
    system = mrio_system(relations, run.year, run.given_stressors)
    if not run.national_countries:
        return _write_accounts(run, run.accounts(system))
    (country,) = run.national_countries
    for relation, column, known in (
        (relations.national_tables, "country", system.regions),
        (relations.national_trade, "partner", system.regions.drop(country, errors="ignore")),
        (relations.national_stressors, "stressor", system.stressors),
    ):
        rows = national_rows(relation, country, run.year)
        refuse_unknown(rows, column, known, f"a {column} in the table of {run.year} in mrio/")
    table = read_national_table(relations, country, run.year)
    links = relations.national_concordance.filter(f"coalesce(country = {literal(country)}, true)")
    log_progress(f"Inserting the national accounts of {country} for {run.year}")
    insertion = insert_national_table(system, table, links.order("file, row_number").df())

    accounts = run.accounts(system)
    run.write("totals_before", [tables.totals_table(accounts)])
    before = key_figures(accounts, country, insertion.national_products_before)
    del system, accounts
    accounts = run.accounts(insertion.system)
    after = key_figures(accounts, country, insertion.national_products)
    run.write("key_figures", [before.assign(stage="before"), after.assign(stage="after")])
    store.save_accounts(accounts, run.folder)
    return [*insertion.notes, *_write_accounts(run, accounts, insertion)]


def _write_accounts(
    run: _Run, accounts: Accounts, insertion: Insertion | None = None
) -> list[Note]:
    known = accounts.system.regions
    wanted = [*run.countries, *run.national_countries]
    regions = list(known[known.isin(wanted)] if run.countries else known)
    sums = list(run.stressors.loc[run.stressors["is_sum"], "stressor"])
    run.write("totals", [tables.totals_table(accounts)])
    run.write("origins", tables.origin_tables(accounts, regions))
    groups: list[tuple[list[str], pd.DataFrame | None]] = [(regions, None)]
    if insertion:
        others = [region for region in regions if region not in run.national_countries]
        groups = [
            (run.national_countries, insertion.national_products),
            (others, insertion.original_products),
        ]
    parts = (tables.product_tables(accounts, group, sums, shares) for group, shares in groups)
    run.write("products", chain.from_iterable(parts))
    absent = "It is no region of the table, so it has no footprint of its own."
    return [
        *(Note(c, None, "no_footprint_region", absent) for c in run.countries if c not in known),
        *(note for note in tables.account_notes(accounts) if note.region in regions),
    ]


def _inputs(relations: Relations, files: Any, source: str, year: int) -> list[Any]:
    """Return what identifies a run's inputs: hashes of its files, and of the national rows."""
    landed = files.order("path").project("path, sha256, source").fetchall()
    if source == "hybrid":
        return [row for row in landed if row[2] in ("exiobase", "mapping")]
    paths = relations.mrio_labels.filter(f"year = {year}").project("file").distinct().fetchall()
    dated = relations.national_tables, relations.national_trade, relations.national_stressors
    national = [*(part.filter(f"year = {year}") for part in dated), relations.national_concordance]
    digests = [part.aggregate("sum(hash(*columns(*)))").fetchall() for part in national]
    return [row for row in landed if row[:1] in paths] + digests
