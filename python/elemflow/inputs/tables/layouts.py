"""A layout is one way that a source's files are written."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field

import pyarrow as pa

from elemflow.inputs.formats.files import InputFile
from elemflow.inputs.values.countries import Countries


@dataclass
class Context:
    """What a reader may know beyond its own file."""

    countries: Countries
    # `elemflow check` stops reading a large file after its first part.
    is_preview: bool = False
    # Set by the reader.
    rows_read: int | None = None
    was_cut_short: bool = False


@dataclass(frozen=True)
class Layout:
    """A layout that is not a table under one header; for those see `Table`.

    `read` yields parts of the relations in `schemas`, which land as views `raw.<relation>` with
    a column `file` added. Without `read` the file is recognised and listed, but not needed.
    """

    name: str
    source: str
    title: str
    folders: tuple[str, ...]
    recognise: Callable[[InputFile], bool]
    read: Callable[[InputFile, Context], Iterable[tuple[str, pa.Table]]] | None = None
    schemas: Mapping[str, pa.Schema] = field(default_factory=dict)
    # Distinctive enough to be recognised outside its folders.
    is_found_anywhere: bool = False
