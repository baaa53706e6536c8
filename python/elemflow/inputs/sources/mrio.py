"""Monetary input-output tables in the text layout of EXIOBASE 3, which pymrio also saves.

Flows, coefficients and multipliers all look alike, so here the file's name says what it holds.
"""

import csv
import json
import re
import zipfile
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import chain, dropwhile, islice
from pathlib import PurePosixPath

import numpy as np
import pyarrow as pa
import pyarrow.csv
from numpy.typing import NDArray

from elemflow.inputs.formats.delimited import TextSheet
from elemflow.inputs.formats.files import InputFile
from elemflow.inputs.tables.layouts import Context, Layout
from elemflow.inputs.values.countries import AGGREGATE, WORLD, Countries
from elemflow.inputs.values.kinds import plain_label

Parts = Iterator[tuple[str, pa.Table]]

MATRICES = {"z": "Z", "a": "A", "y": "Y", "f": "F", "f_y": "F_Y", "fy": "F_Y", "f_hh": "F_Y"}
UNUSED = re.compile(
    r"[abglmsv]|as|m_down|s_?y|s_hh|d_[a-z_]+|population|products|industries|finaldemands?"
    r"|value_?added|file_parameters|cf|characteri[sz]ation.*"
)
CELLS_AT_ONCE = 2_000_000
PREVIEW_LINES = 300
TEXT, INTEGER = pa.string(), pa.int32()
SCHEMAS = {
    "mrio_files": pa.schema({"matrix": TEXT, "stated_year": INTEGER}),
    "mrio_labels": pa.schema(
        {"axis": TEXT, "position": INTEGER, "region": TEXT, "label": TEXT, "unit": TEXT}
    ),
    "mrio_cells": pa.schema({"row_at": INTEGER, "column_at": INTEGER, "amount": pa.float64()}),
    "coverage": pa.schema({"country": TEXT, "year": INTEGER}),
}


def region_code(text: str, countries: Countries) -> str:
    """The result's code of a country or rest-of-world region; any other region keeps its name."""
    # Some files of EXIOBASE 3.4 write WWA for WA, and ROM for Romania.
    name = {"ROM": "ROU"}.get(text, re.sub(r"^W(W[AEFLM])$", r"\1", text))
    found = None if name.isdigit() else countries.find_region(name)
    return text if found in (None, WORLD, AGGREGATE) else str(found)


def read_matrix(file: InputFile, context: Context) -> Parts:
    """Two header rows, the label columns, and a number in every cell."""
    matrix, sheet = MATRICES[_stem(file)], _sheet(file)
    lines = _lines(sheet)
    header = [_fields(line, sheet) for _, line in islice(lines, 2)]
    first = header[0] if header else [""]
    width = next((at for at in range(1, len(first)) if first[at]), 0)
    has_regions = matrix not in ("F", "F_Y")
    if len(header) < 2 or not width or (has_regions and width != 2) or _is_number(first[0]):
        file.fail(
            "it must start with a row of regions and a row of sectors or categories, above the "
            f"columns of {'region and sector' if has_regions else 'stressor names'}. Use the "
            "file as EXIOBASE publishes it, or save the table with pymrio's save_all."
        )
    if len(header[1]) != len(first):
        file.fail("its two header rows differ in length. Download or save it again.", 2)
    columns = [list(pair) for pair in zip(first[width:], header[1][width:], strict=True)]
    # The third row may only name the label columns.
    third = [row for row in islice(lines, 1) if any(_fields(row[1], sheet)[width:])]
    lines_left: Iterator[tuple[int, str]] = chain(third, lines)
    if context.is_preview and len(columns) > PREVIEW_LINES:
        lines_left, context.was_cut_short = islice(lines_left, PREVIEW_LINES), True

    sign = re.escape(sheet.delimiter)
    label_part = re.compile(f'(?:(?:"(?:[^"]|"")*"|[^{sign}]*){sign}){{{width}}}')
    rows: list[list[str]] = []
    while block := list(islice(lines_left, CELLS_AT_ONCE // len(columns) + 1)):
        start, texts = len(rows), []
        for number, line in block:
            labels = label_part.match(line)
            count = line.count(sheet.delimiter, labels.end()) + 1 if labels else 0
            if not labels or count != len(columns):
                file.fail(
                    f"it has {count} values, but the header has {len(columns)}. The file may be "
                    "cut short: download or save it again.",
                    number,
                )
            rows.append(_fields(labels[0], sheet)[:width])
            texts.append(line[labels.end() :])
        values = _numbers(sheet, texts, [number for number, _ in block], columns, has_regions)
        row, column = np.nonzero(values)
        cells = {"row_at": row + start, "column_at": column, "amount": values[row, column]}
        yield "mrio_cells", pa.table(cells)
    if not rows:
        file.fail("it has a header but no row. Download or save it again.")

    column_labels = _labels(file, "column", columns, True, context)
    row_labels = _labels(file, "row", rows, has_regions, context)
    if matrix in ("Z", "A") and not context.was_cut_short:
        _refuse_unequal_axes(file, rows, columns)
    context.rows_read = len(rows)
    yield "mrio_labels", pa.concat_tables([row_labels, column_labels])
    yield _listing(matrix, _year_of(file))
    if matrix == "Y":
        regions = column_labels["region"].unique().to_pylist()
        year = _year_of(file)
        yield "coverage", pa.table({"country": regions, "year": [year] * len(regions)})


def read_vector(file: InputFile, context: Context) -> Parts:
    """One header row, then labels and a value: an output in x, a unit in unit."""
    sheet, is_output = _sheet(file), _stem(file) == "x"
    numbered = [(number, _fields(line, sheet)) for number, line in _lines(sheet)]
    if len(numbered) < 2 or len(numbered[0][1]) < 2 + is_output:
        file.fail("it must have a header, and rows of labels and a value. Save it again.")
    (_, header), *body = numbered
    for number, row in body:
        if len(row) != len(header):
            file.fail(f"it has {len(row)} fields, but the header has {len(header)}.", number)
    if not is_output and header[-1].lower() not in ("unit", "units"):
        file.fail("its last column must be headed `unit`, and follow the labels.", numbered[0][0])
    has_regions = is_output or (len(header) == 3 and header[0].lower() == "region")
    labels = _labels(file, "row", [row[:-1] for _, row in body], has_regions, context)
    values = [row[-1] for _, row in body]
    if is_output:
        amounts = _numbers(sheet, values, [number for number, _ in body], [["output"]], True)[:, 0]
        at = np.arange(len(amounts))
        yield "mrio_cells", pa.table({"row_at": at, "column_at": 0 * at, "amount": amounts})
    else:
        labels = labels.drop_columns("unit").append_column("unit", pa.array(values))
    yield "mrio_labels", labels
    yield _listing("x" if is_output else "unit", _year_of(file))


def read_metadata(file: InputFile, context: Context) -> Parts:
    try:
        with file.open() as stream:
            metadata = dict(json.load(stream))
    except (ValueError, TypeError):
        file.fail("it is not the JSON that pymrio writes. Save the table again, or remove it.")
    years = _years(f"{metadata.get('name')} {metadata.get('description')}")
    year = _year_of(file) or next(iter(years), None)
    yield _listing("metadata", year)
    if year:
        yield "coverage", pa.table({"country": [None], "year": [year]})


def _lines(sheet: TextSheet) -> Iterator[tuple[int, str]]:
    """Numbered, without titles, empty rows, and the empty columns that a spreadsheet appends."""
    blank = f" {sheet.delimiter}"
    lines = ((n, line.rstrip("\r\n")) for n, line in enumerate(sheet.lines(), start=1))
    lines = ((n, line) for n, line in lines if line.strip(blank))
    table = dropwhile(lambda line: not any(_fields(line[1], sheet)[1:]), lines)
    spare = None
    for number, line in table:
        if spare is None:
            spare = line[len(line.rstrip(sheet.delimiter)) :]
        yield number, line.removesuffix(spare)


def _numbers(
    sheet: TextSheet, lines: list[str], numbers: list[int], columns: list[list[str]], is_full: bool
) -> NDArray[np.float64]:
    """Parse the cells as one long column, which is far faster than thousands of short ones."""
    text = "\n".join([*lines, ""]).encode().replace(sheet.delimiter.encode(), b"\n")
    cells = pyarrow.csv.read_csv(
        pa.BufferReader(text),
        pyarrow.csv.ReadOptions(column_names=["cell"]),
        pyarrow.csv.ParseOptions(delimiter=sheet.delimiter, ignore_empty_lines=False),
        pyarrow.csv.ConvertOptions(column_types={"cell": TEXT}, strings_can_be_null=True),
    )["cell"]

    def refuse(at: int, cause: str) -> None:
        line, column = divmod(at, len(columns))
        place = " ".join(columns[column])
        sheet.fail(f"the cell under '{place}' {cause}. Write a number, such as 1.5.", numbers[line])

    try:
        values = cells.cast(pa.float64()).to_numpy()
    except pa.ArrowInvalid:
        texts = cells.fill_null("nan").to_pylist()
        for at in (at for at, cell in enumerate(texts) if not _is_number(cell)):
            refuse(at, f"holds {texts[at]!r}")
        values = np.array([float(cell) for cell in texts])
    if not np.isfinite(values).all():
        for at in np.flatnonzero(~np.isfinite(values) if is_full else np.isinf(values))[:1]:
            refuse(int(at), "is empty or not finite")
        sheet.file.note("empty_cells", "empty cells count as zero.")
        values = np.nan_to_num(values)
    return np.asarray(values).reshape(len(lines), len(columns))


def _labels(
    file: InputFile, axis: str, labels: list[list[str]], has_regions: bool, context: Context
) -> pa.Table:
    codes = {row[0]: region_code(row[0], context.countries) for row in labels if has_regions}
    keys = [(codes.get(row[0]), " - ".join(filter(None, row[has_regions:]))) for row in labels]
    seen: Counter[tuple[str | None, str]] = Counter()
    for at, (row, key) in enumerate(zip(labels, keys, strict=True)):
        seen[key] += 1
        if "" in key or (has_regions and seen[key] > 1):
            fault = "has an empty label" if "" in key else "occurs twice"
            file.fail(f"the {axis} '{' '.join(row)}' {fault}. Give each {axis} a label of its own.")
        if seen[key] > 1:
            # An extension's files list their stressors in one order, so the numbers agree.
            keys[at] = (None, f"{key[1]} ({seen[key]})")
            file.note("stressor_renamed", f"'{key[1]}' occurs again, and is now '{keys[at][1]}'.")
    regions, names = zip(*keys, strict=True)
    cells = [[axis] * len(keys), range(len(keys)), regions, names, [None] * len(keys)]
    return pa.table(cells, schema=SCHEMAS["mrio_labels"])


def _refuse_unequal_axes(file: InputFile, rows: list[list[str]], columns: list[list[str]]) -> None:
    if only := sorted({*map(tuple, rows)} ^ {*map(tuple, columns)}):
        file.fail(
            f"its two axes have different labels: '{' '.join(only[0])}' is on one alone "
            f"({len(rows)} rows, {len(columns)} columns). An input-output table is needed: this "
            "is a supply or use table, or it was cut short."
        )


def _listing(matrix: str, year: int | None) -> tuple[str, pa.Table]:
    return "mrio_files", pa.table({"matrix": [matrix], "stated_year": [year]})


def _year_of(file: InputFile) -> int | None:
    """The year of a `year=` folder, or else the last in the path, as in IOT_2015_pxp."""
    years = _years(file.partitions.get("year", file.name))
    return years[-1] if years else None


def _years(text: str) -> list[int]:
    return [int(year) for year in re.findall(r"(?<![0-9])(?:19|20)[0-9]{2}(?![0-9])", text)]


def _is_number(text: str) -> bool:
    return bool(re.fullmatch(r"\s*[+-]?(nan|inf|(\d+\.\d*|\.?\d+)(e[+-]?\d+)?)\s*", text, re.I))


def _fields(line: str, sheet: TextSheet) -> list[str]:
    return [plain_label(cell) for cell in next(csv.reader([line], delimiter=sheet.delimiter))]


def _sheet(file: InputFile) -> TextSheet:
    if not file.sheets or not isinstance(file.sheets[0], TextSheet):
        file.fail("it is not a text file. Save the table with pymrio's table_format='txt'.")
    return file.sheets[0]


def _stem(file: InputFile) -> str:
    return re.sub(r"(\.(txt|tsv|csv|json))?(\.gz)?$", "", file.base_name.lower())


def _is_matrix(file: InputFile) -> bool:
    if _stem(file) == "a" and file.member:
        # The coefficients are needed only without the flows, and take long to read.
        with zipfile.ZipFile(file.path) as archive:
            return str(PurePosixPath(file.member).with_stem("Z")) not in archive.namelist()
    return _stem(file) in MATRICES


def _layout(
    name: str,
    title: str,
    recognise: Callable[[InputFile], bool],
    read: Callable[[InputFile, Context], Parts] | None,
) -> Layout:
    return Layout(name, "mrio", title, ("mrio",), recognise, read, SCHEMAS if read else {})


LAYOUTS = [
    _layout("mrio_matrix", "Input-output matrix: Z, A, Y, F or F_Y.txt", _is_matrix, read_matrix),
    _layout(
        "mrio_vector",
        "Input-output vector: x or unit.txt",
        lambda file: _stem(file) in ("x", "unit"),
        read_vector,
    ),
    _layout(
        "mrio_metadata",
        "Input-output table's metadata.json",
        lambda file: _stem(file) == "metadata",
        read_metadata,
    ),
    _layout(
        "mrio_other",
        "Derived from an input-output table",
        lambda file: bool(UNUSED.fullmatch(_stem(file))),
        None,
    ),
]
