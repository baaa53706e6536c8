"""Tables under one header, declared by their columns. Users' and publishers' share this reader."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import cached_property
from typing import ClassVar, Protocol

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from elemflow.inputs.cells import ColumnReader, choose_decimal_mark, repeated
from elemflow.inputs.countries import name_key
from elemflow.inputs.kinds import (
    HS_REVISION,
    MASS_UNITS,
    SHARE_UNITS,
    AnyKind,
    CountryKind,
    NumberKind,
)
from elemflow.inputs.layouts import Context
from elemflow.inputs.mappings import ColumnMapping
from elemflow.inputs.sheets import Sheet

REMARK_WORDS = ("note", "comment", "remark", "descr", "name", "label", "source", "reference")
PREVIEW_ROWS = 500_000
BLANKS = ("", "-", "–", "—")
UNIT_WORDS = {*MASS_UNITS, *SHARE_UNITS, "years", "kg/unit", "usd", "us$", "$", "eur", "€"}


@dataclass(frozen=True)
class Column:
    """A required column must be in the header, and filled unless it `may_be_empty`.

    Of several names that a header holds, the earliest in `aliases` is taken. `units` are further
    names for a column of numbers, each with the factor to this column's unit.
    """

    name: str
    kind: AnyKind
    required: bool = False
    aliases: tuple[str, ...] = ()
    may_be_empty: bool = False
    units: Mapping[str, float] = field(default_factory=dict)
    # Where a publisher has our name for a label, and one of the aliases for the code.
    prefers_aliases: bool = False
    # Reads the cells of that other column again, for something else that they hold.
    follows: str | None = None
    # A year that neither the rows nor the folder state is taken from the file's name.
    is_in_file_name: bool = False

    @cached_property
    def headers(self) -> dict[str, float]:
        names = (*self.aliases, self.name) if self.prefers_aliases else (self.name, *self.aliases)
        headers = dict.fromkeys(names, 1.0) | dict(self.units)
        units = self.kind.units if isinstance(self.kind, NumberKind) else {}
        for unit, factor in units.items():
            for name in names:
                # `tonnes (kg)` contradicts itself.
                if name not in units or units[name] == factor:
                    headers |= {f"{name} {unit}": factor, f"{name} in {unit}": factor}
        return {header_key(name): factor for name, factor in headers.items()}


@dataclass(frozen=True)
class Rule:
    """`fault` is SQL that is true for a bad row; `message` gives the cause and the remedy.

    With an `issue` the row is not refused, but reported under that name.
    """

    fault: str
    message: str
    issue: str | None = None


class Summary(Protocol):
    """Gathers further relations from a table's batches, where SQL over all rows is too slow."""

    schemas: ClassVar[dict[str, pa.Schema]]

    def add(self, rows: pa.Table) -> None: ...

    def relations(self) -> Iterator[tuple[str, pa.Table]]: ...


@dataclass(frozen=True)
class Table:
    """Lands as the view `raw.<relation>`: the columns, `file` and `row_number`.

    `select`, `coverage` and `derived` are SQL over those typed `rows`. `select` reshapes them;
    `coverage` gives the countries and years that the file has statistics for.
    """

    name: str
    source: str
    title: str
    folders: tuple[str, ...]
    columns: tuple[Column, ...]
    one_of: tuple[tuple[str, ...], ...] = ()
    key: tuple[str, ...] = ()
    rules: tuple[Rule, ...] = ()
    relation: str | None = None
    select: str | None = None
    coverage: str | None = None
    derived: Mapping[str, str] = field(default_factory=dict)
    # A publisher's file: no row may be short, and unused columns are not remarked on.
    is_published: bool = False
    is_found_anywhere: bool = False
    is_needed: bool = True
    # Turns a cross table into a sheet with one header, or gives None for any other sheet.
    unfold: Callable[[Sheet], Sheet | None] | None = None
    # The key after `select`, where rows of two files must not contradict each other either.
    relation_key: tuple[str, ...] = ()
    summary: type[Summary] | None = None

    @property
    def key_across_files(self) -> tuple[str, ...]:
        is_as_read = not (self.select or self.relation or self.is_published)
        return self.key if is_as_read else self.relation_key

    @property
    def schema(self) -> pa.Schema:
        columns = [(column.name, column.kind.type) for column in self.columns]
        return pa.schema([*columns, ("file", pa.string()), ("row_number", pa.int64())])

    def describe(self) -> str:
        required = [column.name for column in self.columns if column.required]
        required += [" or ".join(group) for group in self.one_of]
        named = {name for group in self.one_of for name in group} | set(required)
        optional = [c.name for c in self.columns if c.name not in named and not c.follows]
        return ", ".join(required) + (f" (optional: {', '.join(optional)})" if optional else "")


@dataclass(frozen=True)
class Header:
    """Where a table's columns stand in a sheet. `stated` holds the values given from outside."""

    table: Table
    sheet: Sheet
    index: int
    positions: Mapping[str, tuple[int, float]]
    stated: Mapping[str, str]
    decimal_mark: str | None = None

    @property
    def missing(self) -> list[str]:
        present = self.positions.keys() | self.stated.keys()
        if not self.table.is_needed and self.fit < sum(map(bool, self.sheet.head[self.index])):
            return ["…"]
        required = [(column.name,) for column in self.table.columns if column.required]
        return [
            " or ".join(group)
            for group in (*required, *self.table.one_of)
            if not present & {*group}
        ]

    @property
    def fit(self) -> int:
        return len({position for position, _ in self.positions.values()})


def header_key(text: str) -> str:
    return name_key(text.replace("%", "percent").replace("/", "per"))


def header_keys(sheet: Sheet) -> list[list[str]]:
    return [[header_key(cell) for cell in row[:200]] for row in sheet.head]


def find_header(
    table: Table, sheet: Sheet, keys: Sequence[list[str]], mapping: ColumnMapping | None = None
) -> Header:
    """The row of `keys` that comes closest to the table's header."""
    wanted = {column.name: column.headers for column in table.columns if not column.follows}
    stated = {name: text for name, text in sheet.file.partitions.items() if name in wanted}
    if mapping:
        taken = set(map(header_key, mapping.columns.values()))
        for name, headers in wanted.items():
            wanted[name] = {key: factor for key, factor in headers.items() if key not in taken}
        for name, text in mapping.columns.items():
            wanted[name] = {header_key(text): mapping.factors.get(name, 1.0)}
        wanted |= {name: {} for name in mapping.values}
        stated |= mapping.values
    best, mark = Header(table, sheet, 0, {}, stated), mapping.decimal_mark if mapping else None
    for index, row in enumerate(keys):
        present, positions = set(row), {}
        for name, headers in wanted.items():
            if key := next((key for key in headers if key in present), None):
                positions[name] = (row.index(key), headers[key])
        if len(positions) > len(best.positions):
            best = Header(table, sheet, index, positions, stated, mark)
            if not best.missing and best.fit > 1:
                break
    return best


def read_table(header: Header, context: Context) -> Iterator[pa.Table]:
    """The typed rows, in batches. Text is dictionary-encoded."""
    table, sheet = header.table, header.sheet
    _check_header(header)
    _check_amounts(header)
    readers = {
        column.name: ColumnReader(sheet, column.name, column.kind, context.countries)
        for column in table.columns
    }
    for name, (_, factor) in header.positions.items():
        readers[name].factor = factor
    positions = [position for position, _ in header.positions.values()]
    names = [sheet.head[header.index][position] for position in positions]
    for column in table.columns:
        is_open = column.name not in header.positions.keys() | header.stated.keys()
        if column.is_in_file_name and is_open and (year := sheet.file.stated_year):
            header = replace(header, stated={**header.stated, column.name: str(year)})
        if column.kind is HS_REVISION and is_open and (revision := _revision_in(names)):
            header = replace(header, stated={**header.stated, column.name: revision})
    rows_read = 0
    for rows, cells in sheet.batches(header.index, positions, table.is_published):
        if context.is_preview and rows_read >= PREVIEW_ROWS:
            context.was_cut_short = True
            return
        rows, cells = _without_filler(rows, cells, names)
        texts = dict(zip(header.positions, cells, strict=True))
        if not rows_read:
            numbers = [texts[name] for name in texts if isinstance(readers[name].kind, NumberKind)]
            mark = header.decimal_mark or choose_decimal_mark(
                sheet, numbers, "." if table.is_published else None
            )
            for reader in readers.values():
                reader.decimal_mark = mark
        rows_read += len(rows)
        arrays = [
            _column(header, column, readers[column.name], texts.get(source), rows)
            for column in table.columns
            for source in [column.follows or column.name]
        ]
        arrays += [repeated(sheet.label, len(rows)), pa.array(rows, pa.int64())]
        yield pa.table(arrays, names=table.schema.names)
    if table.is_published and (table.coverage or table.summary) and sheet.ends_mid_line:
        sheet.file.note("no_final_line_end", "the last line has no end, so it may be cut short.")
    if not rows_read:
        sheet.file.note("no_rows", "there is a header but no row.")


def _revision_in(names: list[str]) -> str | None:
    """A column of codes that is headed `HS2012` states their revision."""
    return next((key for key in map(name_key, names) if re.fullmatch("hs(19|20)..", key)), None)


def _column(
    header: Header, column: Column, reader: ColumnReader, texts: pa.Array | None, rows: np.ndarray
) -> pa.Array:
    values = pa.nulls(len(rows), column.kind.type) if texts is None else reader.read(texts, rows)
    if isinstance(column.kind, CountryKind) and not column.required and "NA" in reader.parsed:
        header.sheet.file.note(
            "namibia_assumed", f"{column.name} NA is Namibia, not a missing value."
        )
    if column.name in header.stated and len(rows):
        one = reader.read(pa.array([header.stated[column.name]]), np.zeros(1))
        values, (stated,) = values.cast(column.kind.type), one.cast(column.kind.type)
        if not pa.types.is_list(column.kind.type) and pc.not_equal(values, stated).true_count:
            header.sheet.file.note(
                "folder_contradicted",
                f"some rows have another {column.name} than their folder. The rows are followed.",
            )
        values = pc.coalesce(values, pa.repeat(stated, len(rows)))
    if column.required and not column.may_be_empty and values.null_count:
        row = int(rows[pc.index(values.is_null(), True).as_py()])
        header.sheet.fail(f"{column.name} is empty. Fill it in, or remove the row.", row)
    return values.dictionary_encode() if values.type == pa.string() else values


def _without_filler(
    rows: np.ndarray, cells: list[pa.Array], names: list[str]
) -> tuple[np.ndarray, list[pa.Array]]:
    """Drop rows that are empty where it matters, and the header where files were joined."""
    first = cells[0].dictionary_encode()
    starts = pc.utf8_trim(first.dictionary, " \t\u00a0\ufeff")
    suspects = pc.is_in(starts, pa.array([*BLANKS, names[0]]))
    if not suspects.true_count:
        return rows, cells
    is_empty = is_header = suspects.take(first.indices)
    for column, name in zip(cells, names, strict=True):
        trimmed = pc.utf8_trim(column, " \t\u00a0\ufeff")
        is_empty = pc.and_(is_empty, pc.is_in(trimmed, pa.array(BLANKS)))
        is_header = pc.and_(is_header, pc.equal(trimmed, name))
    keep = pc.invert(pc.or_(is_empty, is_header))
    return rows[keep.to_numpy(zero_copy_only=False)], [column.filter(keep) for column in cells]


def _check_amounts(header: Header) -> None:
    """A row of units below the header, and numbers that several rows share."""
    sheet = header.sheet
    names = {
        header.positions[column.name][0]: column.name
        for column in header.table.columns
        if isinstance(column.kind, NumberKind) and column.name in header.positions
    }
    for first, last, position in sheet.merged_down:
        if first > header.index and position in names:
            sheet.fail(
                f"{names[position]} is merged down to row {last + 1}, so it could hold for each "
                "row or for their sum. Give each row a number of its own.",
                first + 1,
            )
    for row in sheet.head[header.index + 1 : header.index + 2]:
        units = [row[at] for at in names if at < len(row) and row[at] not in BLANKS]
        is_unit = [unit.strip("()[] ").lower() in UNIT_WORDS for unit in units]
        if units and all(is_unit) and not any(map(str.isdigit, "".join(row))):
            sheet.fail(
                "it holds units. Remove the row, and write any unit in the header, as in "
                "`mass fraction (%)` or `production (kg)`.",
                header.index + 2,
            )


def _check_header(header: Header) -> None:
    names = header.sheet.head[header.index]
    used = {position for position, _ in header.positions.values()}
    used_keys = {header_key(names[position]) for position in used}
    absent = [c.name for c in header.table.columns if c.name not in header.positions]
    for position, name in enumerate(names):
        key = header_key(name)
        if position in used or not key:
            continue
        # Eurostat heads the codes `reporter`, and their labels `REPORTER`.
        if key in used_keys and (not header.table.is_published or names.count(name) > 1):
            header.sheet.fail(f"two columns are named {name}. Remove one.", header.index + 1)
        if not header.table.is_published and not any(word in key for word in REMARK_WORDS):
            if close := get_close_matches(name.lower(), absent, n=1, cutoff=0.85):
                message = f"there is no column {name!r}. Was {close[0]} meant? Rename it."
                header.sheet.fail(message, header.index + 1)
            header.sheet.file.note("column_not_used", f"the column {name!r} is not used.")
