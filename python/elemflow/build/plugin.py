"""The dbt-duckdb plugin: validates the vars, claims the output folder, and publishes."""

import atexit
import json
import os
import sys
from contextlib import suppress
from dataclasses import asdict
from itertools import accumulate
from pathlib import Path
from typing import Any, ClassVar

import duckdb
import yaml
from dbt.adapters.duckdb.environments import Environment
from dbt.adapters.duckdb.environments.local import LocalEnvironment
from dbt.adapters.duckdb.plugins import BasePlugin
from dbt.flags import get_flags
from dbt_common.exceptions import DbtRuntimeError
from filelock import BaseFileLock

from elemflow import __version__
from elemflow.build.nodes import Nodes
from elemflow.build.outcome import Run, conclude
from elemflow.build.provenance import provenance
from elemflow.build.settings import VARS_VARIABLE, parse_vars
from elemflow.build.tasks import keep_blas_to_one_thread
from elemflow.build.workspace import Workspace
from elemflow.errors import InputError

SETTINGS_TYPE = """struct(
    data_dir varchar, output_dir varchar, countries varchar[], years integer[],
    elements varchar[], method varchar, draws integer, parquet boolean,
    composition_set varchar, hs_revision integer, working_revision integer, construct varchar,
    origins boolean
)"""
# Each of DuckDB's threads needs working memory that it cannot spill.
GB_PER_THREAD = 0.5
# Threads add up in any order, which changes the last digits. Below this they gain nothing either.
ONE_THREAD_BELOW_BYTES = 100_000_000


class Plugin(BasePlugin):
    # One process may invoke dbt several times, and makes a new plugin each time.
    lock: ClassVar[BaseFileLock | None] = None

    def initialize(self, plugin_config: dict[str, Any]) -> None:
        flags = get_flags()
        if Plugin.lock is not None:
            Plugin.lock.release()
        try:
            self.settings = parse_vars(_given_vars(flags), Path(flags.PROJECT_DIR))
            self.workspace = Workspace(Path(self.settings.output_dir))
            Plugin.lock = self.workspace.lock()
        except InputError as error:
            raise DbtRuntimeError(f"InputError: {error}") from None
        LocalEnvironment.run_python_job = staticmethod(_run_python_model)
        self.project_dir = Path(flags.PROJECT_DIR).absolute()
        self.is_plain_build = _is_plain_build(flags)
        if self.is_plain_build and (flags.FULL_REFRESH or not _opens(self.workspace.database)):
            self.workspace.discard_database()

    def update_connection_config(self, creds: Any, config: dict[str, Any]) -> None:
        creds.path = str(self.workspace.database)

    def configure_connection(self, conn: duckdb.DuckDBPyConnection) -> None:
        self.connection = conn
        self.nodes = Nodes(conn, self.settings, self.project_dir, self.is_plain_build)
        self.nodes.take_over(self.workspace.database)
        if _is_small(Path(self.settings.data_dir)):
            # Reading ahead would hand over the files of a scan in any order.
            conn.execute("set threads = 1; set async_threads = 0")
            keep_blas_to_one_thread()
        ((threads,),) = conn.execute("select current_setting('threads')").fetchall()
        if threads > 6 and "ELEMFLOW_MEMORY_LIMIT" not in os.environ:
            conn.execute(f"set memory_limit = '{threads * GB_PER_THREAD}GB'")
        conn.create_function(
            "elemflow_settings", lambda: asdict(self.settings), [], duckdb.sqltype(SETTINGS_TYPE)
        )
        text = duckdb.sqltype("varchar")
        software = {"elemflow_version": __version__, **provenance(self.project_dir)}
        conn.create_function("elemflow_software", lambda: json.dumps(software), [], text)
        conn.create_function("elemflow_finish", self.finish, [text], text, side_effects=True)

    def finish(self, run_json: str) -> str:
        run = Run.from_json(run_json, self.is_plain_build)
        if self.nodes.reuse:
            # A full disk is explained below.
            with suppress(OSError):
                self.nodes.reuse.save_passed_tests(run.is_whole)
        with self.connection.cursor() as cursor:
            outcome = conclude(run, cursor, self.workspace, self.settings.parquet)
        message, is_bare_dbt = outcome.message, VARS_VARIABLE not in os.environ
        if is_bare_dbt and run.is_whole and not outcome.failed:
            stale = " The one there is from an earlier build." * self.workspace.report.exists()
            message = f"\n{message}\n`elemflow report` writes the report.{stale}"
        if is_bare_dbt and outcome.failed:
            # dbt's own list of errors follows the hook, and the cause should come last.
            atexit.register(print, f"\n{message}", file=sys.stderr)
            message = "The build failed."
        publishing_failed = outcome.failed and not run.failures
        return json.dumps({"message": message, "publishing_failed": publishing_failed})


def _opens(database: Path) -> bool:
    """Not the wreck of a killed build, and not held by another program."""
    try:
        duckdb.connect(database).close()
    except duckdb.Error:
        return False
    return True


def _run_python_model(*arguments: Any, **options: Any) -> None:
    """dbt-duckdb shows every exception with its traceback, which buries a message for the user."""
    try:
        Environment.run_python_job(*arguments, **options)
    except DbtRuntimeError as error:
        if isinstance(error.__context__, InputError):
            raise DbtRuntimeError(f"InputError: {error.__context__}") from None
        raise


def _is_small(data_dir: Path) -> bool:
    paths = (
        Path(folder, name)
        for folder, _, names in os.walk(data_dir, followlinks=True)
        for name in names
    )
    sizes = (path.stat().st_size for path in paths if path.is_file())
    return all(total < ONE_THREAD_BELOW_BYTES for total in accumulate(sizes))


def _given_vars(flags: Any) -> dict[str, Any]:
    """As dbt ranks them: the command line over `vars:` in dbt_project.yml."""
    project = yaml.safe_load(Path(flags.PROJECT_DIR, "dbt_project.yml").read_bytes())
    return (project.get("vars") or {}) | json.loads(os.getenv(VARS_VARIABLE, "{}")) | flags.VARS


def _is_plain_build(flags: Any) -> bool:
    """A build of everything from all rows. Unit tests read no data, so they may be left out."""
    narrowing = ("SELECT", "EXCLUDE", "SELECTOR", "RESOURCE_TYPES", "EMPTY", "SAMPLE")
    return (
        flags.WHICH == "build"
        and not any(getattr(flags, name, None) for name in narrowing)
        and set(flags.EXCLUDE_RESOURCE_TYPES or ()) <= {"unit_test"}
        # `dbt retry` takes on the flags of the build that it resumes.
        and "retry" not in flags.INVOCATION_COMMAND.split()[:2]
    )
