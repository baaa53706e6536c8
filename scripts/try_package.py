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
WRITTEN = ("output/elemflow.duckdb",)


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
        if missing := [name for name in WRITTEN if not (home / name).exists()]:
            sys.exit(f"The installed package did not write {', '.join(missing)}")
        if changed := sorted({str(path) for path, _ in before ^ snapshot(environment)}):
            sys.exit(f"The package wrote into its own installation: {', '.join(changed)}")
    print(f"The package works when installed from {args.source}.")


def install(source: str, environment: Path) -> None:
    venv.create(environment, with_pip=True)
    scratch = environment.parent
    pip = (environment / "bin" / "pip", "--quiet", "--disable-pip-version-check")
    if source == "git":
        run(scratch, *pip, "install", f"git+{ROOT.as_uri()}")
    else:
        run(scratch, *pip, "wheel", "--no-deps", ROOT)
        run(scratch, *pip, "install", *scratch.glob("*.whl"))


def run(folder: Path, *command: str | Path) -> None:
    variables = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    subprocess.run(command, cwd=folder, env=variables, check=True)


def snapshot(folder: Path) -> set[tuple[Path, int]]:
    return {(path, path.stat().st_mtime_ns) for path in folder.rglob("*") if path.is_file()}


if __name__ == "__main__":
    main()
