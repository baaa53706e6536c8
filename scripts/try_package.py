"""Install elemflow into a clean environment outside the checkout, and use it as a user would.

python scripts/try_package.py wheel
python scripts/try_package.py git --data-dir /path/to/data --country GBR --year 2018

`git` installs the last commit. Further flags go to `elemflow build`.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
WRITTEN = ("output/elemflow.duckdb", "output/report.html", "output/export/xlsx/totals.xlsx")
# BI drivers lag behind. This one must read every table, and run the documented queries.
OLD_DUCKDB = "duckdb==1.1.3"
READ_EVERYTHING = """
import duckdb, pathlib, re, sys
connection = duckdb.connect("output/elemflow.duckdb", read_only=True)
names = connection.execute("show tables").fetchall()
tables = [f"select max(columns(*)) from {name}" for (name,) in names]
queries = re.findall("```sql(.*?)```", pathlib.Path(sys.argv[1]).read_text("utf-8"), re.S)
for query in tables + queries:
    connection.execute(query).fetchall()
print(f"DuckDB {duckdb.__version__} read {len(tables)} tables and ran {len(queries)} queries.")
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", choices=("wheel", "git"))
    args, build_flags = parser.parse_known_args()
    with tempfile.TemporaryDirectory() as scratch:
        environment, home = Path(scratch, "environment"), Path(scratch, "Zoë's folder")
        home.mkdir()
        install(args.source, environment)
        before = snapshot(environment)
        run(home, environment / "bin" / "elemflow", "build", *build_flags)
        run(home, environment / "bin" / "elemflow", "export")
        if missing := [name for name in WRITTEN if not (home / name).exists()]:
            sys.exit(f"The installed package did not write {', '.join(missing)}")
        if changed := sorted({str(path) for path, _ in before ^ snapshot(environment)}):
            sys.exit(f"The package wrote into its own installation: {', '.join(changed)}")
        pip(environment, "install", "--no-warn-conflicts", OLD_DUCKDB)
        run(home, environment / "bin" / "python", "-c", READ_EVERYTHING, ROOT / "docs/queries.md")
    print(f"The package works when installed from {args.source}.")


def install(source: str, environment: Path) -> None:
    venv.create(environment, with_pip=True)
    if source == "git":
        pip(environment, "install", f"git+{ROOT.as_uri()}")
    else:
        pip(environment, "wheel", "--no-deps", ROOT)
        pip(environment, "install", *environment.parent.glob("*.whl"))


def pip(environment: Path, *arguments: str | Path) -> None:
    quietly = ("--quiet", "--disable-pip-version-check")
    run(environment.parent, environment / "bin" / "pip", *quietly, *arguments)


def run(folder: Path, *command: str | Path) -> None:
    variables = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    subprocess.run(command, cwd=folder, env=variables, check=True)


def snapshot(folder: Path) -> set[tuple[Path, int]]:
    return {(path, path.stat().st_mtime_ns) for path in folder.rglob("*") if path.is_file()}


if __name__ == "__main__":
    main()
