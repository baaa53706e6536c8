"""What happens around each of dbt's nodes: landing its sources, and keeping or building it."""

import threading
import time
import traceback
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import duckdb
from dbt import selected_resources
from dbt.artifacts.schemas.results import RunStatus, TestStatus
from dbt.artifacts.schemas.run import RunResult
from dbt.flags import get_flags
from dbt.task.base import BaseRunner
from dbt_common.exceptions import DbtRuntimeError

from elemflow.build.reuse import Reuse
from elemflow.build.settings import Settings, read_settings
from elemflow.build.sources import land_sources
from elemflow.errors import InputError

RUNNING_COMMANDS = ("build", "run", "test", "retry")
_compile_and_execute = BaseRunner.compile_and_execute


class Nodes:
    """For one invocation of dbt."""

    def __init__(
        self,
        connection: duckdb.DuckDBPyConnection,
        settings: Settings,
        project_dir: Path,
        is_plain_build: bool,
    ) -> None:
        self.connection, self.settings, self.project_dir = connection, settings, project_dir
        self.is_plain_build = is_plain_build
        self.reuse: Reuse | None = None
        self.landed: dict[str, str] | Exception = {}
        self.reuse_lock, self.landing_lock = threading.Lock(), threading.Lock()

    def take_over(self, database: Path) -> None:
        """dbt has no hook around a node, so this replaces the method that runs one."""

        def run(runner: BaseRunner, manifest: Any, context: Any) -> RunResult | None:
            # The same process may go on to run another project.
            is_ours = runner.config.credentials.path == str(database)
            if is_ours and get_flags().WHICH in RUNNING_COMMANDS:
                return self._run(runner, manifest, context)
            return _compile_and_execute(runner, manifest, context)

        BaseRunner.compile_and_execute = run

    def _run(self, runner: BaseRunner, manifest: Any, context: Any) -> RunResult | None:
        node = runner.node
        sources = self._sources_of(node, manifest)
        # Other commands can build from a part of the rows, which must never be kept.
        if not self.is_plain_build or node.resource_type not in ("model", "seed", "test"):
            return self._build(runner, manifest, context)
        with self.reuse_lock:
            self.reuse = self.reuse or Reuse(
                self.connection, manifest, self.settings, self.project_dir
            )
        self.reuse.contents.update(sources)
        key = self.reuse.key(node)
        if self.reuse.keep(node, key):
            is_test = node.resource_type == "test"
            return _result(runner, TestStatus.Pass if is_test else RunStatus.Success, "KEPT")
        result = self._build(runner, manifest, context)
        if result and result.status in (RunStatus.Success, TestStatus.Pass):
            self.reuse.record(node, key)
        return result

    def _build(self, runner: BaseRunner, manifest: Any, context: Any) -> RunResult | None:
        node, adapter = runner.node, runner.adapter
        kind = getattr(node.config, "materialized", None)
        if node.resource_type not in ("model", "seed") or kind not in ("table", "view", "seed"):
            return _compile_and_execute(runner, manifest, context)
        with self.connection.cursor() as cursor:
            for old_kind in ("table", "view"):
                with suppress(duckdb.CatalogException):
                    cursor.execute(f"drop {old_kind} if exists {node.relation_name}")
        relation = adapter.Relation.create_from(runner.config, node)
        adapter.cache_dropped(relation)
        if kind == "seed" or node.language != "sql" or node.config.contract.enforced:
            return _compile_and_execute(runner, manifest, context)
        # What macros/materializations.sql would do, in a third of the time.
        with adapter.connection_named(node.unique_id, node):
            sql = runner.compile(manifest).compiled_code
            response, _ = adapter.execute(f"create {kind} {node.relation_name} as (\n{sql}\n)")
        adapter.cache_added(relation.incorporate(type=kind))
        return _result(runner, RunStatus.Success, str(response))

    def _sources_of(self, node: Any, manifest: Any) -> dict[str, str]:
        """Land the data folder when a node first needs it. A fault in a file fails that node."""
        if node.resource_type == "unit_test":
            node = manifest.nodes[node.depends_on.nodes[0]]
        names = [name for name in getattr(node.depends_on, "nodes", ()) if name in manifest.sources]
        if not names:
            return {}
        with self.landing_lock:
            self.landed = self.landed or self._land()
        if isinstance(self.landed, Exception):
            raise self.landed
        return {name: self.landed.get(manifest.sources[name].identifier, "") for name in names}

    def _land(self) -> dict[str, str] | Exception:
        try:
            with self.connection.cursor() as cursor:
                return land_sources(cursor, self._settings_in_force(cursor))
        except InputError as error:
            return DbtRuntimeError(f"InputError: {error}")
        except Exception:
            return DbtRuntimeError(f"Reading the data folder failed:\n{traceback.format_exc()}")

    def _settings_in_force(self, cursor: duckdb.DuckDBPyConnection) -> Settings:
        """A run of some models alone goes on with the settings of the build before it."""
        if not any(name.endswith(".settings") for name in selected_resources.SELECTED_RESOURCES):
            with suppress(duckdb.CatalogException):
                stored = read_settings(cursor.table("settings"))
                return replace(stored, output_dir=self.settings.output_dir)
        return self.settings


def _result(runner: BaseRunner, status: Any, message: str) -> RunResult:
    # dbt adds the timing.
    return runner._build_run_result(runner.node, time.time(), status, [], message, failures=0)
