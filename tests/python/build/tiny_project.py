"""A dbt project of four models on the real plugin, profile and macros: quick to break."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import duckdb

ROOT = Path(__file__).resolve().parents[3]
BORROWED = (
    "dbt_project.yml",
    "profiles/profiles.yml",
    "macros/fail.sql",
    "macros/finish_build.sql",
    "models/raw/settings.sql",
    "tests/dbt/generic/conserves_total.sql",
    "tests/dbt/generic/unique_grain.sql",
)
FILES = {
    "sample/flows.txt": "010121 1.5\n740311 2.5\n",
    "models/raw/lines.py": """
import time
from pathlib import Path

from elemflow.build import read_settings
from elemflow.errors import InputError


def model(dbt, session):
    settings = read_settings(dbt.ref("settings"))
    data_dir = Path(settings.data_dir)
    if (data_dir / "hold").exists():
        (data_dir / "held").touch()
        while (data_dir / "hold").exists():
            time.sleep(0.02)
    text = (data_dir / "flows.txt").read_text()
    if not text.endswith("\\n"):
        raise InputError("flows.txt is cut short.\\n  Download it again.")
    lines = text.splitlines()
    session.execute("create temp table text as select unnest(?::varchar[]) as line", [lines])
    return session.table("text")
""",
    "models/staging/amounts.sql": """
select
    line.split(' ')[1] as code,
    coalesce(
        try_cast(line.split(' ')[2] as double),
        {{ fail("'flows.txt: ''' || line || ''' has no number. Correct it.'") }}
    ) as tonnes
from {{ ref('lines') }}
""",
    "models/results/flows.sql": "select code, tonnes from {{ ref('amounts') }}",
    "models/results/total.sql": """
{{ config(materialized='view', meta={'publish_as_view': true}) }}
select sum(tonnes) as tonnes from {{ ref('flows') }}
""",
    "models/results/results.yml": """
models:
  - name: flows
    description: >
      The maker's flows.
      One row per code.
    data_tests:
      - unique_grain:
          name: one_row_per_code
          description: Each code may be given once.
          arguments: {columns: [code]}
    columns:
      - {name: code, data_type: varchar, description: Six digits.}
      - {name: tonnes, data_type: double, description: Mass.}
  - name: total
    description: All flows.
    columns:
      - {name: tonnes, data_type: double, description: Their sum.}
""",
}


def write_project(folder):
    for name in BORROWED:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, folder / name)
    for name, text in FILES.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    shutil.copy(ROOT / "profiles" / "profiles.yml", folder)
    return folder


def start_build(project, data_dir, output_dir, **options):
    """The runner behind `elemflow build`, in a process of its own."""
    program = (
        "import sys, pathlib, elemflow.build.runner as runner;"
        "runner.run_build(dict(data_dir=sys.argv[2], output_dir=sys.argv[3]),"
        " pathlib.Path(sys.argv[1]))"
    )
    return subprocess.Popen(
        [sys.executable, "-c", program, *map(os.fspath, (project, data_dir, output_dir))],
        stderr=subprocess.PIPE,
        text=True,
        **options,
    )


def read(result, sql="from flows"):
    with duckdb.connect(result, read_only=True) as connection:
        return connection.execute(sql).fetchall()
