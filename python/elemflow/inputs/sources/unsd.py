"""The UN Statistics Division's tables between HS revisions, and from the HS to BEC."""

import re
from collections.abc import Iterator
from itertools import islice

import pyarrow as pa

from elemflow.inputs.formats.files import InputFile
from elemflow.inputs.formats.sheets import Sheet
from elemflow.inputs.tables.layouts import Context, Layout
from elemflow.inputs.values import codes
from elemflow.inputs.values.numbers import CellError

HEADING = re.compile(
    r"(?:(?:from|to)\s+)?(HS\s*(?:19|20)?[0-9]{2}|BEC(?:\s*(?:rev\.?)?\s*4)?)", re.I
)
CORRELATIONS = pa.schema(
    {
        "newer_revision": pa.int32(),
        "newer_code": pa.string(),
        "older_revision": pa.int32(),
        "older_code": pa.string(),
        "is_conversion": pa.bool_(),
    }
)
BEC = pa.schema({"hs_revision": pa.int32(), "hs_code": pa.string(), "bec_code": pa.string()})


def _header(sheet: Sheet) -> tuple[int, dict[int | None, int]] | None:
    """The row that names two classifications, and the column of each. None stands for BEC."""
    for index, row in enumerate(sheet.head):
        found = {
            i: match[1] for i, cell in enumerate(row[:20]) if (match := HEADING.fullmatch(cell))
        }
        try:
            columns = {
                None if name[0] in "Bb" else codes.hs_revision(name): i for i, name in found.items()
            }
        except CellError:
            continue
        if len(columns) == len(found) == 2:
            return index, columns
    return None


def _pairs(sheet: Sheet, index: int, columns: list[int], is_bec: bool) -> list[tuple[str, str]]:
    pairs = []
    for number, row in islice(enumerate(sheet.rows(), start=1), index + 1, None):
        first, second = (row[i].strip() if i < len(row) else "" for i in columns)
        # Blank rows, footnotes, and codes that have no counterpart.
        if not (first[:1].isdigit() and second[:1].isdigit()):
            continue
        try:
            pairs.append((_subheading(first), second if is_bec else _subheading(second)))
        except CellError as error:
            sheet.fail(f"{first!r} or {second!r} {error}", number)
    return pairs


def _subheading(text: str) -> str:
    if len(text) == 6 and text.isdigit():
        return text
    if len(code := codes.trade_code(text)) != 6:
        raise CellError("is not a six-digit HS code. Download the table again.")
    return code


def _read_correlations(file: InputFile, context: Context) -> Iterator[tuple[str, pa.Table]]:
    for sheet in file.sheets:
        if not (header := _header(sheet)) or None in header[1]:
            continue
        index, columns = header
        older, newer = sorted(filter(None, columns))
        pairs = _pairs(sheet, index, [columns[newer], columns[older]], is_bec=False)
        has_kinds = any("relation" in cell.lower() for cell in sheet.head[index])
        is_conversion = not has_kinds and len(dict(pairs)) == len(set(pairs))
        rows = [(newer, new, older, old, is_conversion) for new, old in pairs]
        yield "hs_correlations", _table(rows, CORRELATIONS)


def _read_bec(file: InputFile, context: Context) -> Iterator[tuple[str, pa.Table]]:
    for sheet in file.sheets:
        if (header := _header(sheet)) and None in header[1]:
            index, columns = header
            (revision,) = filter(None, columns)
            pairs = _pairs(sheet, index, [columns[revision], columns[None]], is_bec=True)
            yield "bec", _table([(revision, *pair) for pair in pairs], BEC)


def _table(rows: list, schema: pa.Schema) -> pa.Table:
    return pa.table(list(zip(*rows, strict=True)), schema=schema) if rows else schema.empty_table()


def _has(file: InputFile, is_bec: bool) -> bool:
    headers = filter(None, map(_header, file.sheets[:3]))
    return any((None in columns) == is_bec for _, columns in headers)


LAYOUTS = [
    Layout(
        name="hs_correlations",
        source="concordances",
        title="UNSD table between two HS revisions",
        folders=("concordances",),
        recognise=lambda file: _has(file, is_bec=False),
        read=_read_correlations,
        schemas={"hs_correlations": CORRELATIONS},
        is_found_anywhere=True,
    ),
    Layout(
        name="hs_to_bec",
        source="concordances",
        title="UNSD table from the HS to Broad Economic Categories",
        folders=("concordances",),
        recognise=lambda file: _has(file, is_bec=True),
        read=_read_bec,
        schemas={"bec": BEC},
        is_found_anywhere=True,
    ),
]
