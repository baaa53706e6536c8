"""Running the dbt project and publishing its result. The only package that imports dbt."""

from elemflow.build.settings import Settings, read_settings
from elemflow.build.tasks import log_progress, run_tasks
from elemflow.build.workspace import work_dir

__all__ = ["Settings", "log_progress", "read_settings", "run_tasks", "work_dir"]
