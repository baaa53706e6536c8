"""Run `dbt build` in a child process, with progress in place of dbt's log."""

import json
import os
import subprocess
import sys
from collections.abc import Iterable, Mapping
from contextlib import closing
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from elemflow.build.dbt_process import PARENT_VARIABLE
from elemflow.build.failures import explain_error
from elemflow.build.fingerprints import (
    PACKAGE,
    files_digest,
    files_under,
    folder_digest,
)
from elemflow.build.outcome import nothing_published
from elemflow.build.parse_cache import shared_parse
from elemflow.build.progress import Progress
from elemflow.build.provenance import PROJECT_PARTS, provenance
from elemflow.build.receipts import Receipt
from elemflow.build.settings import VARS_VARIABLE, Settings, parse_vars
from elemflow.build.tasks import PROGRESS_LOGGER
from elemflow.build.workspace import Workspace
from elemflow.errors import InputError
from elemflow.paths import find_project

DBT_FLAGS = (
    # Unit tests check our SQL, not the user's data.
    "--exclude-resource-type=unit_test",
    "--log-format=json",
    "--log-format-file=text",
    "--no-use-colors",
    "--no-write-json",
)
UNCHANGED = "Nothing has changed since that build."
FINISHED_EVENTS = ("LogModelResult", "LogSeedResult", "LogTestResult", "LogNodeNoOpResult")


@dataclass(frozen=True)
class Published:
    result: Path
    message: str


def run_build(variables: Mapping[str, Any], project_dir: Path | None = None) -> Published:
    """Build and publish, or raise InputError with the one message that the user should see."""
    project_dir = project_dir or find_project()
    settings = parse_vars(variables, project_dir)
    workspace = Workspace(Path(settings.output_dir))
    # The plugin locks the database. This lock guards dbt's files, which are written earlier.
    lock = workspace.lock("runner")
    try:
        project = _project_digest(project_dir)
        receipt = _build_receipt(settings, (project, provenance(project_dir)), workspace)
        if (message := receipt.read()) is not None:
            return Published(workspace.result, f"{message}\n{UNCHANGED}")
        with shared_parse(workspace.work / "target", project_dir, project):
            status, log = _run_dbt(project_dir, workspace, asdict(settings))
        if status == 0 and not workspace.held_back_result.exists():
            receipt.write(log.closing_message)
    except OSError as error:
        cause = explain_error("the build", str(error), workspace)
        raise InputError(f"{cause}\n{nothing_published(workspace)}") from None
    finally:
        lock.release()
    if status != 0:
        message = log.closing_message or _explain_crash(status, log.errors, workspace)
        raise InputError(message.replace("dbt.log", str(workspace.work / "logs" / "dbt.log")))
    held_back = workspace.held_back_result
    return Published(held_back if held_back.exists() else workspace.result, log.closing_message)


def refresh_report(result: Path) -> Path:
    """Write the whole report beside the result, unless the one there was written from it."""
    workspace = Workspace(result.parent)
    receipt = Receipt(workspace.work / "report_receipt.json", None, [result, workspace.report])
    if receipt.read() is None:
        from elemflow.outputs.report import write_report

        write_report(result, workspace.report)
        receipt.write()
    return workspace.report


def _project_digest(project_dir: Path) -> str:
    parts = [project_dir / name for name in PROJECT_PARTS]
    return files_digest(
        project_dir, (path for part in parts for path in (part, *files_under(part)))
    )


def _build_receipt(settings: Settings, project: object, workspace: Workspace) -> Receipt:
    code = project, folder_digest(PACKAGE)
    return Receipt(
        workspace.work / "build_receipt.json",
        inputs=(settings, folder_digest(Path(settings.data_dir)), code),
        outputs=[workspace.result, workspace.parquet, workspace.database],
    )


@dataclass(frozen=True)
class _Log:
    closing_message: str
    errors: list[str]


def _run_dbt(
    project_dir: Path, workspace: Workspace, variables: dict[str, Any]
) -> tuple[int, _Log]:
    command = [
        *(sys.executable, "-P", "-m", "elemflow.build.dbt_process", "build", *DBT_FLAGS),
        f"--project-dir={project_dir}",
        f"--profiles-dir={project_dir / 'profiles'}",
        f"--target-path={workspace.work / 'target'}",
        f"--log-path={workspace.work / 'logs'}",
    ]
    # DBT_TARGET and its like are meant for the user's own dbt projects.
    environment = {name: value for name, value in os.environ.items() if not name.startswith("DBT_")}
    environment |= {VARS_VARIABLE: json.dumps(variables), "PYTHONUTF8": "1"}
    environment[PARENT_VARIABLE] = str(os.getpid())
    with subprocess.Popen(
        command,
        env=environment,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    ) as process:
        try:
            log = _follow(process.stdout or [])
        except BaseException:
            process.kill()
            raise
    return process.returncode, log


def _follow(lines: Iterable[str]) -> _Log:
    """Show progress from dbt's JSON log, and keep what explains the end."""
    closing_message, errors, other_output = "", [], []
    with closing(Progress()) as progress:
        for line in lines:
            try:
                event = json.loads(line)
                info, data = event["info"], event["data"]
            except (ValueError, KeyError, TypeError):
                other_output.append(line)
                continue
            node = data.get("node_info", {})
            if info["name"] == "ConcurrencyLine":
                progress.start(data["node_count"])
            elif info["name"] in FINISHED_EVENTS:
                progress.advance()
            elif info["name"] == "LogStartLine" and node.get("resource_type") == "model":
                progress.show(node["node_name"].replace("_", " "))
            elif info["name"] == "AdapterEventInfo" and data["name"] == PROGRESS_LOGGER:
                progress.show(info["msg"].removeprefix(f"{PROGRESS_LOGGER} adapter: "))
            elif info["name"] == "JinjaLogInfo" and node.get("resource_type") == "operation":
                closing_message = data["msg"]
            elif info["name"] in ("RunResultError", "MainEncounteredError"):
                errors.append(data.get("exc") or data["msg"])
    return _Log(closing_message, errors or ["".join(other_output)])


def _explain_crash(status: int, errors: list[str], workspace: Workspace) -> str:
    """For a run that never reached the closing hook."""
    if status < 0:
        cause = (
            f"The build was ended by signal {-status}, perhaps for lack of memory. "
            "If so, build fewer years or elements at once."
        )
    else:
        cause = explain_error("dbt", errors[0], workspace)
    return f"{cause}\n{nothing_published(workspace)}"
