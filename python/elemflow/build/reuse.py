"""Keep the models, seeds and tests of the last build that no change has reached.

A node's key is the digest of its code, of the settings that it names, and of its parents' contents.
The key is kept as the comment of the node's relation, so it goes whenever the relation is replaced.
A table that is built again with the same rows has the same content, and the change stops there.
"""

import json
import re
from dataclasses import asdict
from functools import cached_property
from pathlib import Path
from typing import Any

import duckdb

from elemflow.build.fingerprints import (
    code_digest,
    digest,
    files_digest,
    folder_digest,
    rows_digest_sql,
    views_find_their_files,
)
from elemflow.build.settings import Settings
from elemflow.build.workspace import Workspace
from elemflow.quoting import identifier, literal

# A larger table is known by its key, because reading it again would cost more than it saves.
MAX_ROWS_DIGESTED = 2_000_000
CALLS_PLUGIN = re.compile(r"\belemflow_\w+\(")
TAKES_ALL_SETTINGS = re.compile(r"settings\.\*|[(,]\s*settings\s*[,):]|columns\(|unpivot", re.I)
# dbt calls these macros without any model naming them.
IMPLICIT_MACROS = ("materialization_", "duckdb__", "default__", "generate_")


class Reuse:
    """For one plain build. dbt's threads call it for different nodes, each after its parents."""

    def __init__(
        self,
        connection: duckdb.DuckDBPyConnection,
        manifest: Any,
        settings: Settings,
        project_dir: Path,
    ) -> None:
        self.connection, self.nodes, self.project_dir = connection, manifest.nodes, project_dir
        self.settings = asdict(settings)
        self.passed_file = Workspace(Path(settings.output_dir)).passed_tests
        self.passed_before = _read_keys(self.passed_file)
        self.passed: set[str] = set()
        self.contents: dict[str, str] = {}
        self.macros = {
            macro.name: macro.macro_sql
            for macro in manifest.macros.values()
            if macro.package_name == manifest.metadata.project_name
        }
        with connection.cursor() as cursor:
            self.stamps = self._read_stamps(cursor)
            threads = cursor.execute("select current_setting('threads') = 1").fetchall()
        implicit = [name for name in self.macros if name.startswith(IMPLICIT_MACROS)]
        self.common = digest(
            code_digest(__name__),
            self._with_macros(" ".join(sorted(implicit))),
            (settings.output_dir, project_dir, threads),
        )

    def key(self, node: Any) -> str:
        """The contents of the node's sources must be in `contents`."""
        is_python = getattr(node, "language", None) == "python"
        code = self._code(node)
        parts: list[object] = [self.common, code, node.config.to_dict()]
        parts.append([(column.name, column.data_type) for column in node.columns.values()])
        if node.resource_type == "seed":
            path = self.project_dir / node.original_file_path
            parts.append(files_digest(self.project_dir, [path]))
        if is_python:
            parts.append(code_digest(code))
        for name in getattr(node.depends_on, "nodes", ()):
            if name.endswith(".settings"):
                takes_all = is_python or node.is_ephemeral or TAKES_ALL_SETTINGS.search(code)
                parts += [self._code(self.nodes[name]), self._settings_in(code, bool(takes_all))]
            else:
                parts.append(self._content(name))
        return digest(*parts)

    def keep(self, node: Any, key: str) -> bool:
        """Whether the last build left this node as this one would."""
        if node.resource_type == "test":
            if key in self.passed_before:
                self.passed.add(key)
            return key in self.passed_before
        if node.is_ephemeral:
            return True
        last_key, _, content = self.stamps.get(node.alias, "").partition(" ")
        if (
            last_key != key
            or CALLS_PLUGIN.search(self._code(node))
            # Publishing needs its compiled SQL.
            or node.config.meta.get("publish_as_view")
            or (getattr(node, "language", None) == "python" and not self._finds_its_files(node))
        ):
            return False
        self.contents[node.unique_id] = content
        return True

    def record(self, node: Any, key: str) -> None:
        """Call this when the node has been built, or the test has passed."""
        if node.resource_type == "test":
            self.passed.add(key)
            return
        kind = "view" if node.config.materialized == "view" else "table"
        with self.connection.cursor() as cursor:
            rows = cursor.sql(f"from {node.relation_name}")
            content = key
            if kind == "table" and len(rows) <= MAX_ROWS_DIGESTED:
                # The order counts, because it moves the last digits of a sum.
                query = f"select {rows_digest_sql(rows, 'rowid')} from {node.relation_name}"
                # A Python model also stands for the views that it makes.
                made_by = key if getattr(node, "language", None) == "python" else None
                content = digest(rows.columns, rows.types, cursor.sql(query).fetchall(), made_by)
            if self._passes_settings_on(node, rows.columns):
                content = digest(content, self.settings)
            else:
                stamp = literal(f"{key} {content}")
                cursor.execute(f"comment on {kind} {node.relation_name} is {stamp}")
        self.contents[node.unique_id] = content

    def save_passed_tests(self, is_whole: bool) -> None:
        keys = self.passed if is_whole else self.passed | self.passed_before
        self.passed_file.write_text(json.dumps(sorted(keys)))

    def _finds_its_files(self, node: Any) -> bool:
        with self.connection.cursor() as cursor:
            return views_find_their_files(cursor, f"solved_{node.alias}")

    def _content(self, unique_id: str) -> str:
        if unique_id not in self.contents:
            assert self.nodes[unique_id].is_ephemeral, f"{unique_id} has not been built"
            self.contents[unique_id] = self.key(self.nodes[unique_id])
        return self.contents[unique_id]

    def _code(self, node: Any) -> str:
        arguments = getattr(getattr(node, "test_metadata", None), "kwargs", "")
        return self._with_macros(f"{node.raw_code}\n{arguments}")

    def _with_macros(self, code: str) -> str:
        """The code, and that of each macro of the project whose name occurs in it."""
        named: set[str] = set()
        while new := (set(re.findall(r"\w+", code)) & self.macros.keys()) - named:
            named |= new
            code = "\n".join([code, *(self.macros[name] for name in sorted(new))])
        return code

    def _settings_in(self, code: str, takes_all: bool) -> dict[str, Any]:
        words = set(re.findall(r"\w+", code.lower()))
        named = {name: value for name, value in self.settings.items() if takes_all or name in words}
        return named | ({"files": self._data_digest} if "data_dir" in words else {})

    def _passes_settings_on(self, node: Any, columns: list[str]) -> bool:
        """Through `select *` a model can hold settings that it does not name."""
        parents = getattr(node.depends_on, "nodes", ())
        if not any(name.endswith(".settings") for name in parents):
            return False
        return "data_dir" in columns or "output_dir" in columns

    @cached_property
    def _data_digest(self) -> str:
        return folder_digest(Path(self.settings["data_dir"]))

    def _read_stamps(self, cursor: duckdb.DuckDBPyConnection) -> dict[str, str]:
        """Also drops what no node makes any more."""
        relations = cursor.execute("""
            select kind, name, comment from (
                select 'table' as kind, table_name as name, comment, schema_name, database_name
                from duckdb_tables
                union all
                select 'view', view_name, comment, schema_name, database_name from duckdb_views
            )
            where schema_name = 'main' and database_name = current_database()
        """).fetchall()
        made = {node.alias for node in self.nodes.values() if node.relation_name}
        for kind, name, _ in relations:
            if name not in made:
                cursor.execute(f"drop {kind} {identifier(name)}")
        return {name: comment or "" for _, name, comment in relations}


def _read_keys(path: Path) -> set[str]:
    try:
        return set(json.loads(path.read_bytes()))
    except (OSError, ValueError):
        return set()
