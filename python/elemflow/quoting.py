"""Quoting for the places where DuckDB takes no parameter, such as ATTACH, COPY and COMMENT."""

from collections.abc import Iterable
from pathlib import Path


def literal(text: str | Path) -> str:
    return "'" + str(text).replace("'", "''") + "'"


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def parquet_sql(paths: Iterable[Path]) -> str:
    # DuckDB takes each path for a pattern.
    escapes = str.maketrans({sign: f"[{sign}]" for sign in "*?["})
    files = ", ".join(literal(path.as_posix().translate(escapes)) for path in paths)
    return f"read_parquet([{files}], hive_partitioning = false, union_by_name = true)"
