"""Quoting for the places where DuckDB takes no parameter, such as ATTACH, COPY and COMMENT."""

from pathlib import Path


def literal(text: str | Path) -> str:
    return "'" + str(text).replace("'", "''") + "'"


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'
