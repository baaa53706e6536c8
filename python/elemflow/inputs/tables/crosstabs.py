"""Eurostat's cross tables, unfolded into one row for each cell so that they read as a table."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from elemflow.inputs.formats.sheets import Batch, Sheet
from elemflow.inputs.values.countries import name_key

ROWS_AT_ONCE = 20_000
DIMENSION = re.compile(r"([A-Z_]+)(?: \((Codes|Labels)\))?")
ANNUAL_SHEETS = {"value": "PRODVAL", "soldvolume": "PRODQNT"}


@dataclass(frozen=True)
class ValueColumn:
    position: int
    labels: dict[str, str]
    flag_position: int | None = None


class Unfolded(Sheet):
    """Its header is the names of the labels, then `value` and `flags`. Rows keep their numbers.

    Where the table `is_padded`, a bare `:` only fills the grid: the same data has no such row in
    a download with a row for each cell, and neither has this sheet.
    """

    def __init__(
        self,
        sheet: Sheet,
        rows: Iterator[tuple[int, dict[str, str], list[str]]],
        names: Sequence[str],
        columns: Sequence[ValueColumn],
        is_padded: bool = False,
    ) -> None:
        super().__init__(sheet.file, sheet.name, sheet.label)
        self.is_padded = is_padded
        self.original, self.labelled_rows, self.columns = sheet, rows, columns
        self.head = [[*dict.fromkeys([*names, *columns[0].labels]), "value", "flags"]]

    def batches(self, header: int, columns: Sequence[int], is_strict: bool) -> Iterator[Batch]:
        while chunk := list(islice(self.labelled_rows, ROWS_AT_ONCE)):
            numbers, labels, cells = zip(*chunk, strict=True)
            for number, row in zip(numbers, cells, strict=True):
                if len(row) <= self.columns[-1].position:
                    self._fail_short(number, len(row), self.columns[-1].position + 1)
            names = [self.head[0][i] for i in columns]
            rows = np.tile(numbers, len(self.columns))
            texts = {name: self._texts(name, labels, cells) for name in {*names, "value", "flags"}}
            is_kept = np.ones(len(rows), bool)
            if self.is_padded:
                marks = pc.binary_join_element_wise(texts["value"], texts["flags"], "")
                is_kept = np.asarray(pc.match_substring_regex(marks, r"[^\s:]"))
            if is_kept.any():
                yield rows[is_kept], [texts[name].filter(is_kept) for name in names]

    def _texts(self, name: str, labels: Sequence[dict], cells: Sequence[list[str]]) -> pa.Array:
        if name in labels[0]:
            return pa.concat_arrays([pa.array([row[name] for row in labels])] * len(self.columns))
        parts = []
        for column in self.columns:
            at = {"value": column.position, "flags": column.flag_position}.get(name)
            if at is None:
                parts.append(pa.repeat(column.labels.get(name, ""), len(cells)))
            else:
                parts.append(pa.array([row[at] if at < len(row) else "" for row in cells]))
        return pa.concat_arrays(parts)


def unfold(sheet: Sheet) -> Sheet | None:
    return _tab_separated(sheet) or _data_browser(sheet) or _annual_workbook(sheet)


def _below(sheet: Sheet, index: int) -> Iterator[tuple[int, list[str]]]:
    return islice(enumerate(sheet.rows(), start=1), index + 1, None)


def _tab_separated(sheet: Sheet) -> Sheet | None:
    r"""The bulk download: `freq,reporter,product,indicators\TIME_PERIOD`, then the years."""
    if not sheet.head or len(sheet.head[0]) < 2 or "\\" not in sheet.head[0][0]:
        return None
    down, across = sheet.head[0][0].split("\\", 1)
    names = down.split(",")

    def rows() -> Iterator[tuple[int, dict[str, str], list[str]]]:
        for number, row in _below(sheet, 0):
            if any(row):
                if len(labels := row[0].split(",")) != len(names):
                    sheet.fail(f"it does not begin with {down}. Download the file again.", number)
                yield number, dict(zip(names, labels, strict=True)), row

    columns = [ValueColumn(i, {across: text}) for i, text in enumerate(sheet.head[0]) if i and text]
    return Unfolded(sheet, rows(), names, columns, is_padded=True) if columns else None


def _data_browser(sheet: Sheet) -> Sheet | None:
    """Dimensions stand above the table if fixed, and else over its columns or beside its rows."""
    head = sheet.head
    if not head or not head[0] or not head[0][0].startswith("Data extracted on"):
        return None
    starts = [i for i, row in enumerate(head) if len(row) > 1 and not any(row)]
    start = starts[1] + 1 if len(starts) > 1 else len(head)
    end = start
    while end < len(head) and DIMENSION.fullmatch(head[end][0]):
        end += 1
        if not any(cell and not DIMENSION.fullmatch(cell) for cell in head[end - 1]):
            break
    if end - start < 2:
        return None
    *above, beside = head[start:end]
    down = _dimensions([cell for cell in beside if cell])
    width = sum(map(bool, beside))
    across = {name: above[i] for name, i in _dimensions([row[0] for row in above]).items()}
    fixed = {
        re.sub(r".*\[(\w+)\]", r"\1", row[0]): re.sub(r".* \[(\w+)\]$", r"\1", row[2])
        for row in head[starts[0] + 1 : starts[1]]
        if len(row) > 2
    }
    for row in head[: starts[0]]:
        if len(row) > 1 and row[0].startswith("Last updated"):
            fixed["LAST UPDATE"] = row[1]
    columns: list[ValueColumn] = []
    has_header = [any(row[i] for row in across.values()) for i in range(len(beside))]
    for i in range(width, len(beside)):
        if has_header[i]:
            before = columns[-1].labels if columns else {}
            labels = {name: row[i] or before.get(name, "") for name, row in across.items()}
            has_flags = i + 1 < len(beside) and not has_header[i + 1]
            columns.append(ValueColumn(i, fixed | labels, i + 1 if has_flags else None))

    def rows() -> Iterator[tuple[int, dict[str, str], list[str]]]:
        for number, row in _below(sheet, end - 1):
            if not any(row):
                return  # The legend follows.
            yield number, {name: row[i] for name, i in down.items()}, row

    return Unfolded(sheet, rows(), list(down), columns, is_padded=True) if columns else None


def _dimensions(cells: list[str]) -> dict[str, int]:
    """Where each dimension stands. Codes are preferred to labels."""
    found: dict[str, int] = {}
    for i, cell in enumerate(cells):
        if (match := DIMENSION.fullmatch(cell)) and (match[1] not in found or match[2] == "Codes"):
            found[match[1]] = i
    return found


def _annual_workbook(sheet: Sheet) -> Sheet | None:
    """`Website_snapshot_2015_N2.xlsx`: a column for each country, in thousands."""
    indicator = ANNUAL_SHEETS.get(name_key(sheet.name))
    keys = [[name_key(cell) for cell in row] for row in sheet.head[:10]] if indicator else []
    index = next((i for i, row in enumerate(keys) if "prodcomcode" in row), None)
    if indicator is None or index is None:
        return None
    header, code_at = keys[index], keys[index].index("prodcomcode")
    if not (year := sheet.file.stated_year):
        sheet.file.fail("its name holds no year. Put it in a folder such as `year=2015`.")
    columns = []
    for i, key in enumerate(header):
        country = re.sub("^(value|volume)", "", key)
        if i > code_at and country and not re.match("unit$|flag|base|label|descr|note", key):
            flags = [j for j, name in enumerate(header) if name == f"flag{country}"]
            # Before the United Kingdom left, EU27 was the Union without Croatia.
            country = "EU27_2007" if country == "eu27" and year < 2019 else country
            labels = {"reporter": country, "time": str(year), "indicators": indicator}
            columns.append(ValueColumn(i, labels, flags[0] if flags else None))

    def rows() -> Iterator[tuple[int, dict[str, str], list[str]]]:
        for number, row in _below(sheet, index):
            if re.match(r"[0-9]{2}\.?[0-9]{2}", row[code_at]):
                unit = row[header.index("unit")] if "unit" in header else ""
                cells = [f"{cell}e3" if re.fullmatch(r"[0-9.]+", cell) else cell for cell in row]
                yield number, {"product": row[code_at], "stated_unit": unit}, cells

    return Unfolded(sheet, rows(), ["product", "stated_unit"], columns) if columns else None
