"""Where the files that ship with elemflow are."""

from pathlib import Path


def find_project() -> Path:
    """The dbt project: the checkout's when run from one, otherwise the copy in the wheel."""
    package = Path(__file__).resolve().parent
    return package / "project" if package.parent.name != "python" else package.parents[1]
