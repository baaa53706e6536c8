"""Turn dbt's account of a failed run into one message."""

import re
import shutil
import textwrap
from dataclasses import dataclass

import duckdb

from elemflow.build.workspace import Workspace

ROWS_SHOWN = 5
# Below this, an input or output error is put down to the disk whatever its wording.
NEARLY_FULL_BYTES = 1 << 20
# Both the `fail` macro and the last line of a Python traceback write this before the message.
INPUT_ERROR = re.compile(r"^(?:[ \t]*|.*?(?:Error: |\.))InputError: ", re.MULTILINE)
DISK_FULL = re.compile("No space left|not enough space|quota exceeded|File too large", re.I)
DAMAGED = re.compile("Corrupt database file|No magic bytes|too small to be a Parquet file")
OUT_OF_MEMORY = re.compile("Out of Memory Error|MemoryError")


@dataclass(frozen=True)
class NodeResult:
    unique_id: str
    name: str
    status: str
    message: str
    description: str
    failing_rows_sql: str


def explain_failures(
    failures: list[NodeResult], connection: duckdb.DuckDBPyConnection, workspace: Workspace
) -> str:
    """The failure that is most likely the cause of the others."""

    def rank(node: NodeResult) -> tuple[bool, bool]:
        # dbt interrupts whatever is running when the first node fails.
        return input_error(node.message) is None, "interrupt" in node.message.lower()

    node = min(failures, key=rank)
    if node.failing_rows_sql:
        return _explain_test(node, connection)
    return explain_error(node.name, node.message, workspace)


def input_error(text: str) -> str | None:
    """The message of the InputError that ended a traceback or a query, without its wrapping."""
    matches = list(INPUT_ERROR.finditer(text))
    if not matches:
        return None
    last = matches[-1]
    indent = len(last[0]) - len(last[0].lstrip())
    message = re.split(r"\n\s*\n\s*LINE \d+:", text[last.end() :])[0]
    return re.sub(rf"\n {{0,{indent}}}", "\n", message).strip()


def explain_error(step: str, text: str, workspace: Workspace) -> str:
    if message := input_error(text):
        return message
    if DISK_FULL.search(text) or _is_nearly_full(workspace):
        return (
            f"The disk that holds {workspace.output_dir} is full. "
            "Free some space, or choose another output folder."
        )
    if OUT_OF_MEMORY.search(text):
        return (
            f"Memory ran out in {step}. Build fewer years or elements at once, or give DuckDB "
            "more, for example with the environment variable ELEMFLOW_MEMORY_LIMIT=12GB."
        )
    if "Could not set lock on file" in text:
        return f"Another program has {workspace.database} open. Close it, and build again."
    if DAMAGED.search(text):
        return f"A working file is damaged. Delete the folder {workspace.work}, and build again."
    return (
        f"An unexpected error stopped {step}:\n{textwrap.indent(_last_error(text), '  ')}\n"
        "`elemflow check` may find a cause in the data. If not, please report it with dbt.log."
    )


def _last_error(text: str) -> str:
    """The exception that ends a traceback, or all of any other text."""
    after_frames = re.split(r'\n( *)File ".*(?:\n\1  .*)*', text)[-1]
    return textwrap.dedent(after_frames).strip()


def _is_nearly_full(workspace: Workspace) -> bool:
    return workspace.work.exists() and shutil.disk_usage(workspace.work).free < NEARLY_FULL_BYTES


def _explain_test(node: NodeResult, connection: duckdb.DuckDBPyConnection) -> str:
    lines = [f"The check {node.name} failed. {' '.join(node.description.split())}".strip()]
    cursor = connection.execute(f"from (\n{node.failing_rows_sql}\n) limit {ROWS_SHOWN + 1}")
    columns = [column[0] for column in cursor.description]
    rows = cursor.fetchall()
    for row in rows[:ROWS_SHOWN]:
        cells = (f"{name} {_cell(value)}" for name, value in zip(columns, row, strict=True))
        lines.append(f"  {', '.join(cells)}")
    if len(rows) > ROWS_SHOWN:
        lines.append("  and more rows")
    return "\n".join(lines)


def _cell(value: object) -> str:
    if value is None:
        return "NULL"
    return f"{value:.10g}" if isinstance(value, float) else str(value)
