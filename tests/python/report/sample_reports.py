"""Reports on the sample's result, as it is or changed."""

import shutil
from functools import cache

import duckdb

from elemflow.outputs.report import write_report


@cache
def report_on(build):
    path = build.output_dir / "tested_report.html"
    write_report(build.result, path)
    return path


def report_after(build, sql, folder):
    """The report on a copy of the result on which `sql` has run."""
    copy = folder / "changed.duckdb"
    shutil.copy(build.result, copy)
    with duckdb.connect(copy) as connection:
        connection.execute(sql)
    write_report(copy, folder / "report.html")
    return folder / "report.html"
