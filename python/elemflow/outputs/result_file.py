"""Open a published result, and write the files that are made from it."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from elemflow.errors import InputError
from elemflow.outputs.issues import ensure_issue_kinds
from elemflow.quoting import literal

# Raised only when a published table or column changes its meaning.
FORMAT_VERSION = 1


def open_result(path: Path) -> duckdb.DuckDBPyConnection:
    """A read-only connection to an `elemflow.duckdb` that this version understands."""
    if not path.is_file():
        raise InputError(
            f"There is no result {path}. Run `elemflow build` first, or give its --output-dir."
        )
    try:
        # Opened directly, it would be the old file for as long as this process holds that one.
        connection = duckdb.connect()
        connection.execute(f"attach {literal(path)} as elemflow (read_only, type duckdb)")
        connection.execute("use elemflow")
        query = "select max(value::integer) from build_info where key = 'format_version'"
        ((version,),) = connection.execute(query).fetchall()
    except duckdb.Error as error:
        if "lock" in str(error).lower() or "already attached" in str(error):
            raise InputError(
                f"Another program has {path} open for writing. Close it there, or open it "
                "read-only."
            ) from None
        raise InputError(f"{path} is damaged, or is no result of elemflow. Build again.") from None
    if version is None or version > FORMAT_VERSION:
        connection.close()
        raise InputError(f"{path} was written by a newer elemflow. Upgrade, or build again.")
    ensure_issue_kinds(connection)
    return connection


def table_descriptions(connection: duckdb.DuckDBPyConnection) -> dict[str, str]:
    """Every published table and view, by name."""
    query = """
        select table_name, coalesce(comment, '') from duckdb_tables where not temporary
        union all
        select view_name, coalesce(comment, '') from duckdb_views where not temporary
        order by all
    """
    return dict(connection.execute(query).fetchall())


def country_code(connection: duckdb.DuckDBPyConnection, name: str) -> str:
    """The result's code for an ISO code or an English name; an unknown name is returned as is."""
    key = name.strip().upper()
    query = "select min(country) from countries where ? in (country, iso2, upper(country_name))"
    ((code,),) = connection.execute(query, [{"UK": "GBR", "EL": "GRC"}.get(key, key)]).fetchall()
    return code or name


@contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """A path to write to, which takes the place of `target` only once it is whole."""
    draft = target.with_name(f".{target.name}.{os.getpid()}.part")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield draft
            os.replace(draft, target)
        finally:
            draft.unlink(missing_ok=True)
    except (OSError, duckdb.IOException) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(
            f"Cannot write {target}: {cause}. Close it if it is open, or choose another folder."
        ) from None
