"""Solved footprints in the work folder, for the models that follow and for the next build."""

import hashlib
import pickle
from collections.abc import Iterable
from pathlib import Path

import duckdb
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from elemflow.footprints import Accounts
from elemflow.inputs.cache import reader_version
from elemflow.inputs.reading import parquet_sql

_FILE = "accounts.pickle"
_SIZES = "sizes.txt"
_SCHEMA = "solved_footprints"
_COLUMNS = {
    "totals": "region stressor account amount",
    "products": "region stressor account part product_code amount",
    "origins": "region stressor origin amount",
    "totals_before": "region stressor account amount",
    "key_figures": "stage measure stressor region code amount",
    "notes": "region code issue detail",
}
_TYPES = {"year": pa.int32(), "amount": pa.float64()}
_SCHEMAS = {
    name: pa.schema({c: _TYPES.get(c, pa.string()) for c in ["source", "year", *columns.split()]})
    for name, columns in _COLUMNS.items()
}


def save_accounts(accounts: Accounts, folder: Path) -> None:
    """Keep the solved table, with its factorisation, in the folder of its run."""
    with (folder / _FILE).open("wb") as file:
        pickle.dump(accounts, file, protocol=pickle.HIGHEST_PROTOCOL)


def load_accounts(folder: str | Path) -> Accounts:
    """Return the accounts of a run. `folder` is a value of `footprint_runs.folder`."""
    with (Path(folder) / _FILE).open("rb") as file:
        accounts: Accounts = pickle.load(file)
    return accounts


def write_table(folder: Path, name: str, parts: Iterable[pd.DataFrame]) -> None:
    """Write one of a run's tables, a part at a time."""
    with (
        (folder / f"{name}.parquet").open("wb") as file,
        pq.ParquetWriter(file, _SCHEMAS[name]) as writer,
    ):
        for part in parts:
            writer.write_table(pa.Table.from_pandas(part, _SCHEMAS[name], preserve_index=False))


def create_views(session: duckdb.DuckDBPyConnection, folders: list[Path]) -> None:
    """Show each table of all runs in schema `solved_footprints`, typed and empty without any."""
    session.execute(f"drop schema if exists {_SCHEMA} cascade; create schema {_SCHEMA}")
    for name, schema in _SCHEMAS.items():
        if paths := [path for folder in folders for path in folder.glob(f"{name}.parquet")]:
            session.execute(f"create view {_SCHEMA}.{name} as from {parquet_sql(paths)}")
        else:
            session.register("no_footprints", schema.empty_table())
            session.execute(f"create table {_SCHEMA}.{name} as from no_footprints")
            session.unregister("no_footprints")


def key_of(inputs: object) -> str:
    """Return a name that changes with `inputs`, and with the code that reads and solves them."""
    digest = hashlib.sha256(ascii((inputs, reader_version())).encode())
    for pattern in ("footprints/*.py", "balancing/*.py", "build/footprint_*.py"):
        for path in sorted(Path(__file__).parents[1].glob(pattern)):
            digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


def mark_whole(folder: Path) -> None:
    """Call this last, so that a killed build leaves no run that looks finished."""
    (folder / _SIZES).write_text(_sizes(folder))


def is_whole(folder: Path) -> bool:
    return (folder / _SIZES).exists() and (folder / _SIZES).read_text() == _sizes(folder)


def _sizes(folder: Path) -> str:
    paths = (path for path in folder.iterdir() if path.name != _SIZES)
    return str(sorted((path.name, path.stat().st_size) for path in paths))
