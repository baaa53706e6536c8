"""Tables: how a source declares its columns, and how rows of text become typed values."""

from elemflow.inputs.tables.declarations import (
    Column,
    Header,
    Rule,
    Summary,
    Table,
    find_header,
    header_key,
    header_keys,
)
from elemflow.inputs.tables.rows import read_table

__all__ = [
    "Column",
    "Header",
    "Rule",
    "Summary",
    "Table",
    "find_header",
    "header_key",
    "header_keys",
    "read_table",
]
