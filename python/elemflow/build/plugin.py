"""The dbt-duckdb plugin: validates the vars, claims the output folder, and publishes."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import duckdb
from dbt.adapters.duckdb.plugins import BasePlugin
from dbt.flags import get_flags
from dbt_common.exceptions import DbtRuntimeError

from elemflow.build.settings import parse_vars
from elemflow.build.workspace import Workspace
from elemflow.errors import InputError

SETTINGS_TYPE = """struct(
    data_dir varchar, output_dir varchar, countries varchar[], years integer[],
    elements varchar[], method varchar, draws integer, parquet boolean,
    composition_set varchar, hs_revision integer, working_revision integer
)"""


class Plugin(BasePlugin):
    def initialize(self, plugin_config: dict[str, Any]) -> None:
        flags = get_flags()
        try:
            self.settings = parse_vars(flags.VARS, Path(flags.PROJECT_DIR))
            self.workspace = Workspace(Path(self.settings.output_dir))
            self.lock = self.workspace.lock()
        except InputError as error:
            raise DbtRuntimeError(f"InputError: {error}") from None
        if flags.WHICH == "build" and not (flags.SELECT or flags.EXCLUDE or flags.SELECTOR):
            self.workspace.discard_database()

    def update_connection_config(self, creds: Any, config: dict[str, Any]) -> None:
        creds.path = str(self.workspace.database)
        config.setdefault("memory_limit", "4GB")

    def configure_connection(self, conn: duckdb.DuckDBPyConnection) -> None:
        conn.create_function(
            "elemflow_settings", lambda: asdict(self.settings), [], duckdb.sqltype(SETTINGS_TYPE)
        )
