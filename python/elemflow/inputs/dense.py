"""Wide tables of numbers with labels on both sides, read row by row into their non-zero cells."""

import csv
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from elemflow.inputs.numbers import CellError, parse_number
from elemflow.inputs.sheets import Sheet, TextSheet, WorkbookSheet

# The row's number and labels, and the positions and values of its non-zero cells.
SparseRow = tuple[int, list[str], np.ndarray, np.ndarray]
ZERO, POINT = b"0."


def sparse_rows(sheet: Sheet, first_row: int, labels: int, width: int) -> Iterator[SparseRow]:
    """The rows from index `first_row`, each with `labels` labels and then `width` numbers."""
    if isinstance(sheet, WorkbookSheet):
        for number, cells in islice(enumerate(sheet.cells, start=1), first_row, None):
            if any(cell != "" for cell in cells[:labels]):
                yield _from_cells(sheet, number, cells, labels, width)
        return
    assert isinstance(sheet, TextSheet)
    for number, line in islice(enumerate(sheet.lines(), start=1), first_row, None):
        line = line.rstrip("\r\n")
        if row := _from_plain_line(sheet.delimiter, number, line, labels, width):
            yield row
        elif any(cells := next(csv.reader([line], delimiter=sheet.delimiter), [])):
            yield _from_cells(sheet, number, cells, labels, width)


def _from_plain_line(
    delimiter: str, number: int, line: str, labels: int, width: int
) -> SparseRow | None:
    """The quick way, which never makes a Python object of a number. None if it does not serve."""
    data = np.frombuffer(f"{line}{delimiter}".encode(), np.uint8)
    ends = np.flatnonzero(data == ord(delimiter)).astype(np.int32)[-width - 1 :]
    if len(ends) <= width:
        return None
    names = next(csv.reader([data[: ends[0]].tobytes().decode()], delimiter=delimiter), [])
    if len(names) != labels or not any(names):
        return None
    starts, lengths = ends[:-1] + 1, np.diff(ends) - 1
    is_zero = (lengths == 0) | ((lengths == 1) & (data[starts] == ZERO))
    if (threes := np.flatnonzero(lengths == 3)).size:
        at = starts[threes]
        is_zero[threes] = (data[at] == ZERO) & (data[at + 1] == POINT) & (data[at + 2] == ZERO)
    positions = np.flatnonzero(~is_zero)
    # Every other string of this array is a wanted cell; those between are the gaps.
    offsets = np.append(np.column_stack([starts[positions], ends[positions + 1]]), len(data))
    texts = pa.StringArray.from_buffers(
        len(offsets) - 1, pa.py_buffer(offsets.astype(np.int32)), pa.py_buffer(data)
    ).take(np.arange(0, len(offsets) - 1, 2))
    if delimiter == ";":
        texts = pc.replace_substring(texts, ",", ".")
    try:
        values = texts.cast(pa.float64()).to_numpy()
    except pa.ArrowInvalid:
        return None
    if not np.isfinite(values).all():
        return None
    return number, [name.strip() for name in names], positions[values != 0], values[values != 0]


def _from_cells(sheet: Sheet, number: int, cells: list[Any], labels: int, width: int) -> SparseRow:
    if len(cells) < labels + width or any(cell != "" for cell in cells[labels + width :]):
        sheet.fail(
            f"it has {len(cells)} fields, but the header has {labels + width}. The file may be "
            "cut short: download it again.",
            number,
        )
    numbers = cells[labels : labels + width]
    try:
        values = np.array(numbers, float)
    except (ValueError, TypeError):
        values = np.full(width, np.nan)
    for position in np.flatnonzero(~np.isfinite(values)):
        values[position] = _number(sheet, number, labels + int(position) + 1, numbers[position])
    positions = np.flatnonzero(values)
    return number, [str(cell).strip() for cell in cells[:labels]], positions, values[positions]


def _number(sheet: Sheet, row: int, column: int, cell: Any) -> float:
    if isinstance(cell, float) or cell == "":
        return cell or 0.0
    try:
        value = parse_number(str(cell), "," if sheet.delimiter == ";" else ".")
    except CellError:
        value = None
    if value is None:
        sheet.fail(f"{cell!r} in column {column} is not a number. Write 0 for no flow.", row)
    return value
