"""Land the data folder as the dbt source `raw`, and say what each of its relations holds."""

import re
from pathlib import Path

import duckdb
import pyarrow as pa

from elemflow.build.fingerprints import (
    code_digest,
    digest,
    folder_digest,
    rows_digest_sql,
    views_find_their_files,
)
from elemflow.build.settings import Settings
from elemflow.build.tasks import log_progress
from elemflow.build.workspace import Workspace
from elemflow.quoting import identifier, literal

RELATIONS = """
    select table_name, null as view_sql, comment from duckdb_tables where schema_name = 'raw'
    union all
    select view_name, sql, comment from duckdb_views where schema_name = 'raw'
"""


def land_sources(connection: duckdb.DuckDBPyConnection, settings: Settings) -> dict[str, str]:
    """Make schema `raw` unless it is up to date. Returns a digest of each relation, by its name."""
    key = digest(
        (settings.output_dir, settings.hs_revision, settings.working_revision),
        folder_digest(Path(settings.data_dir)),
        code_digest(__name__),
    )
    comments = {name: comment for name, _, comment in connection.execute(RELATIONS).fetchall()}
    if comments.get("files") != key or not views_find_their_files(connection, "raw"):
        _land(connection, settings)
        connection.execute(f"comment on table raw.files is {literal(key)}")
    views = {name: view_sql for name, view_sql, _ in connection.execute(RELATIONS).fetchall()}

    def content(name: str) -> str:
        if view_sql := views[name]:
            # The paths of landed files hold the digests of their contents.
            others = set(re.findall(r'\braw"?\."?(\w+)', view_sql)) & views.keys() - {name}
            return digest(view_sql, [content(other) for other in sorted(others)])
        rows = connection.sql(f"from raw.{identifier(name)}")
        query = f"select {rows_digest_sql(rows, 'rowid')} from raw.{identifier(name)}"
        return digest(rows.columns, rows.types, connection.execute(query).fetchall())

    return {name: content(name) for name in views}


def _land(connection: duckdb.DuckDBPyConnection, settings: Settings) -> None:
    # The readers take a second to import, which a build with unchanged files saves.
    from elemflow.inputs.landing import land
    from elemflow.inputs.provenance import find_caveats

    # Reading forgets the files that have gone, so the old views must not pass for current.
    connection.execute("drop table if exists raw.files")
    data_dir = Path(settings.data_dir)
    files = land(
        connection,
        data_dir,
        Workspace(Path(settings.output_dir)).work / "landed",
        hs_revision=settings.hs_revision,
        working_revision=settings.working_revision,
        progress=log_progress,
    )
    caveats = pa.array(find_caveats(data_dir, files["path"].to_pylist()), pa.string())
    connection.from_arrow(files.append_column("caveat", caveats)).create("raw.files")
