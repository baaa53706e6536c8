"""Delimited text and workbooks as rows of text cells. No type is ever guessed."""

from __future__ import annotations

import codecs
import csv
import io
import re
import zipfile
import zlib
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING, Any, NoReturn
from xml.etree.ElementTree import ParseError

import numpy as np
import pyarrow as pa
import pyarrow.csv
from python_calamine import CalamineError, CalamineWorkbook

from elemflow.errors import InputError
from elemflow.inputs import limits, workbook_xml

if TYPE_CHECKING:
    from elemflow.inputs.files import InputFile

HEAD_ROWS = 50
BATCH_ROWS = 200_000
BLOCK_BYTES = 1 << 23
SAMPLE_BYTES = 1 << 20
DELIMITERS = ",;\t|"
WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
COMMENT = re.compile(r"#(?![0-9]|[A-Z/0]+[!?]|N/A)|```")
FOOTNOTE = re.compile(r"(sources?|notes?|references?)\b|\*+ ", re.I)
TOTAL = re.compile(r"(grand |sub)?totals?:?|sum", re.I)
HASH_WORD = re.compile(r"#[^\s#]")
NUMERIC = re.compile(r"\s*-?[0-9][0-9.,]*%?\s*")
# Row numbers, and one array of text for each column asked for.
Batch = tuple[np.ndarray, list[pa.Array]]

csv.field_size_limit(limits.MAX_LINE_BYTES)


def _as_windows_text(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


# Bytes that are not UTF-8 are read as Windows-1252, wherever in the file they first occur.
FALLBACK = "elemflow_windows"
codecs.register_error(FALLBACK, _as_windows_text)


class Sheet:
    """Rows are numbered from 1, as a spreadsheet shows them."""

    delimiter: str | None = None
    ends_mid_line = False
    # Set by the reader of a user's table: the columns of names, and all that it interprets.
    label_columns: Collection[int] = ()
    typed_columns: Collection[int] | None = None

    def __init__(self, file: InputFile, name: str = "", label: str | None = None) -> None:
        self.file, self.name, self.label = file, name, label or file.name

    def rows(self) -> Iterator[list[str]]:
        raise NotImplementedError

    @cached_property
    def head(self) -> list[list[str]]:
        return [[cell.strip() for cell in row] for row in islice(self.rows(), HEAD_ROWS)]

    @property
    def merged_down(self) -> list[tuple[int, int, int]]:
        """Cells merged over several rows: the indices of the first row, the last and the column."""
        return []

    @property
    def shown_units(self) -> workbook_xml.ShownUnits | None:
        """The units that only a cell's format shows; None if the file does not tell."""
        return {}

    def typed_texts(self, texts: list[str]) -> list[str]:
        """Those of `texts` that the file holds as text, and not as numbers."""
        return texts

    def fail(self, message: str, row: int | None = None) -> NoReturn:
        raise InputError(f"{self.label}{f', row {row}' if row else ''}: {message}") from None

    def batches(self, header: int, columns: Sequence[int], is_strict: bool) -> Iterator[Batch]:
        """The cells below row index `header`. In a strict table no row may be short."""
        return self._batches_from(header + 1, header, columns, is_strict)

    def _batches_from(
        self, start: int, header: int, columns: Sequence[int], is_strict: bool
    ) -> Iterator[Batch]:
        numbered = self._full_rows(start, header, is_strict)
        while chunk := list(islice(numbered, BATCH_ROWS)):
            numbers, rows = zip(*chunk, strict=True)
            yield np.array(numbers), [pa.array([row[i] for row in rows]) for i in columns]

    def _full_rows(
        self, start: int, header: int, is_strict: bool
    ) -> Iterator[tuple[int, list[str]]]:
        names = self.head[header]
        width = max(i for i, name in enumerate(names) if name) + 1
        number, short_rows = 0, []
        merged = self._merged_texts(header)
        for number, row in islice(enumerate(self.rows(), start=1), start, None):
            if (not is_strict or len(row) < width) and self._is_remark(row, number):
                continue
            if self.delimiter and len(row) > len(names) and "".join(row[len(names) :]).strip():
                self.fail(
                    f"it has {len(row)} fields, but the header has {len(names)}. Put quotes "
                    f"around any text or number that holds {self.delimiter!r}.",
                    number,
                )
            if len(row) < width:
                if is_strict:
                    self._fail_short(number, len(row), width)
                short_rows.append((number, len(row)))
                row += [""] * (width - len(row))
            for column, text in merged.get(number, ()) if merged and any(row) else ():
                row[column] = text
            yield number, row
        if self.ends_mid_line and len(short_rows) == 1 and short_rows[0][0] == number > start + 1:
            self._fail_short(*short_rows[0], width)

    def _merged_texts(self, header: int) -> dict[int, list[tuple[int, str]]]:
        """By row number, the columns and texts that reach into it from a cell above."""
        return {}

    def _is_remark(self, row: list[str], number: int) -> bool:
        """Empty rows, comments, footnotes and totals hold no data."""
        filled = [cell for cell in map(str.strip, row) if cell] if any(row) else []
        if not filled:
            return True
        if COMMENT.match(filled[0]):
            return self._is_comment(row, filled, number)
        is_footnote = FOOTNOTE.match(filled[0]) and len(filled) <= 2
        if is_footnote or TOTAL.fullmatch(filled[0]):
            self.file.note(
                "row_not_read", f"row {number}, {filled[0][:40]!r}, is not read as data."
            )
            return True
        return False

    def _is_comment(self, row: list[str], filled: list[str], number: int) -> bool:
        """A row that starts with # can also be data, as a scenario named #NetZero is."""
        if self.typed_columns is None or not any(map(NUMERIC.fullmatch, filled[1:])):
            return True
        at = [cell.strip() for cell in row].index(filled[0])
        if HASH_WORD.match(filled[0]) and at in self.label_columns:
            self.file.note("hash_in_name", f"{filled[0]!r} is read as a name, not as a comment.")
            return False
        if HASH_WORD.match(filled[0]) and at not in self.typed_columns:
            self.fail(
                f"{filled[0][:40]!r} could start a comment or a row of data. Remove the # to have "
                "the row read, or put a space after it for a comment.",
                number,
            )
        self.file.note("row_not_read", f"row {number} starts with #, and is not read as data.")
        return True

    def _fail_short(self, number: int, fields: int, width: int) -> NoReturn:
        self.fail(
            f"it has {fields} fields, but the header has {width}. The file may be cut short: "
            "download or save it again.",
            number,
        )


class TextSheet(Sheet):
    def __init__(self, file: InputFile, sample: bytes) -> None:
        super().__init__(file)
        self.encoding = _encoding(sample)
        self.is_large = len(sample) == SAMPLE_BYTES
        self.delimiter: str = _delimiter(sample.decode(self.encoding, FALLBACK))

    @contextmanager
    def text(self) -> Iterator[io.TextIOWrapper]:
        with self.file.open(is_text=True) as stream:
            yield io.TextIOWrapper(stream, self.encoding, FALLBACK, newline="")

    def lines(self) -> Iterator[str]:
        line = "\n"
        with self.text() as text:
            for line in text:
                yield line
        self.ends_mid_line = not line.endswith(("\n", "\r"))

    def rows(self) -> Iterator[list[str]]:
        number, is_at_end = 0, False

        def lines() -> Iterator[str]:
            nonlocal is_at_end
            yield from self.lines()
            is_at_end = True

        reader = csv.reader(lines(), delimiter=self.delimiter, skipinitialspace=True)
        last_line = 0
        try:
            for number, row in enumerate(reader, start=1):
                if is_at_end:
                    raise csv.Error("the file ends inside it")
                if len(row) > limits.MAX_COLUMNS:
                    self.fail(f"it has over {limits.MAX_COLUMNS:,} columns, the limit.", number)
                if reader.line_num > last_line + 1:
                    self._refuse_swallowed_rows(row, number)
                last_line = reader.line_num
                yield row
        except csv.Error as error:
            self.fail(
                f"a quotation mark is never closed ({error}). Close it, or download the file "
                "again if it was cut short.",
                number + (not is_at_end),
            )

    def _refuse_swallowed_rows(self, row: list[str], number: int) -> None:
        """Two stray quotation marks turn the rows between them into the text of one cell."""
        for line in (line for cell in row for line in cell.splitlines()[1:]):
            fields = line.split(self.delimiter)
            numbers = sum(bool(NUMERIC.fullmatch(field)) for field in fields)
            if 1 < len(fields) <= len(row) and numbers >= (1 if len(fields) == len(row) else 2):
                self.fail(
                    "a quotation mark opens here and closes in a later row, so that "
                    f"{line[:40]!r} would be part of one cell. Close or remove it.",
                    number,
                )

    def batches(self, header: int, columns: Sequence[int], is_strict: bool) -> Iterator[Batch]:
        """Arrow parses a large, regular file. From the first oddity on, `csv` takes over."""
        start = header + 1
        if self.is_large and self.encoding == "utf-8-sig" and header == 0:
            try:
                for numbers, cells in self._arrow_batches(columns):
                    yield numbers, cells
                    start = int(numbers[-1])
                return
            except pa.ArrowInvalid:
                pass
        yield from self._batches_from(start, header, columns, is_strict)

    def _arrow_batches(self, columns: Sequence[int]) -> Iterator[Batch]:
        width = len(self.head[0])
        # Comtrade ends each row, but not the header, with a delimiter.
        spare = [width] if [len(row) for row in self.head[1:2]] == [width + 1] else []
        names = [str(i) for i in range(width + len(spare))]
        options = {
            "read_options": pyarrow.csv.ReadOptions(column_names=names, use_threads=False),
            "parse_options": pyarrow.csv.ParseOptions(
                delimiter=self.delimiter, ignore_empty_lines=False
            ),
            "convert_options": pyarrow.csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.binary()),
                include_columns=[str(i) for i in {*columns, *spare}],
            ),
        }
        options["read_options"].block_size = 2 * BLOCK_BYTES
        number = 2
        with self.file.open(is_text=True) as stream:
            if b"\r" in stream.readline().rstrip():
                raise pa.ArrowInvalid("lines end in a bare CR")
            while block := stream.read(BLOCK_BYTES) + stream.readline():
                if (b'"' in block and block.count(b'"') % 2) or not block.endswith(b"\n"):
                    raise pa.ArrowInvalid("the block ends inside a row")
                table = pyarrow.csv.read_csv(pa.BufferReader(block), **options)
                if any(table[str(i)].unique().to_pylist() != [b""] for i in spare):
                    raise pa.ArrowInvalid("a field has no header")
                cells = [_as_text(table[str(i)].combine_chunks()) for i in columns]
                yield np.arange(number, number + len(table)), cells
                number += len(table)


class WorkbookSheet(Sheet):
    def __init__(
        self,
        file: InputFile,
        workbook: CalamineWorkbook,
        name: str,
        archive: zipfile.ZipFile | None,
        ods_shown_units: workbook_xml.ShownUnits | None = None,
    ) -> None:
        is_only = len(workbook.sheet_names) == 1
        super().__init__(file, name, None if is_only else f"{file.name}, sheet {name}")
        self.workbook, self.archive, self._ods_shown_units = workbook, archive, ods_shown_units

    @cached_property
    def shown_units(self) -> workbook_xml.ShownUnits | None:
        if self.archive is None or self._ods_shown_units is not None:
            return self._ods_shown_units
        try:
            return workbook_xml.shown_units(self.archive, self.name)
        except ParseError as error:
            self.fail(f"it is damaged ({error}). Download or save it again.")

    def typed_texts(self, texts: list[str]) -> list[str]:
        typed = {cell.strip() for row in self.cells for cell in row if isinstance(cell, str)}
        return [text for text in texts if text in typed]

    @cached_property
    def cells(self) -> list[list[Any]]:
        """As the workbook holds them: numbers are floats."""
        try:
            self._drop_stray_cells()
            sheet = self.workbook.get_sheet_by_name(self.name)
            cells: list[list[Any]] = sheet.to_python(skip_empty_area=False)
            self._merged = sheet.merged_cell_ranges or []
            failed = [*workbook_xml.failed_cells(self.archive, self.name)] if self.archive else []
        except workbook_xml.SparseSheetError as error:
            self.file.fail(str(error))
        except (CalamineError, ParseError, zipfile.BadZipFile, zlib.error) as error:
            self.fail(f"it is damaged ({error}). Download or save it again.")
        if failed:
            # Formulas without results may lie outside the area that holds values.
            rows, columns, _ = zip(*failed, strict=True)
            width = max(max(columns) + 1, len(cells[0]) if cells else 0)
            cells += [[] for _ in range(max(rows) + 1 - len(cells))]
            cells = [line + [""] * (width - len(line)) for line in cells]
        for row, column, text in failed:
            cells[row][column] = text
        return cells

    def _drop_stray_cells(self) -> None:
        if self.archive and (found := workbook_xml.without_stray_cells(self.archive, self.name)):
            copy, strays = found
            self.workbook = CalamineWorkbook.from_filelike(copy)
            self.archive = zipfile.ZipFile(copy)
            detail = f"cells far to the right of the table, from {strays[0]}, are not read."
            self.file.note("stray_cell", detail)

    @property
    def merged_down(self) -> list[tuple[int, int, int]]:
        cells = self.cells
        return [
            (first, min(last, len(cells) - 1), column)
            for (first, column), (last, _) in self._merged
            if first < min(last, len(cells) - 1) and any(cells[first][column : column + 1])
        ]

    def _merged_texts(self, header: int) -> dict[int, list[tuple[int, str]]]:
        texts: dict[int, list[tuple[int, str]]] = {}
        for first, last, column in self.merged_down:
            for index in range(first + 1, last + 1) if first > header else ():
                texts.setdefault(index + 1, []).append(
                    (column, cell_text(self.cells[first][column]))
                )
        return texts

    def rows(self) -> Iterator[list[str]]:
        for row in self.cells:
            yield row[:] if row.count("") == len(row) else [cell_text(cell) for cell in row]


def open_sheets(file: InputFile) -> list[Sheet]:
    with file.open() as stream:
        sample = stream.read(SAMPLE_BYTES)
        if not sample.startswith(WORKBOOK_SIGNATURES):
            is_binary = b"\0" in sample[:4096] and _encoding(sample) == "utf-8-sig"
            return [] if is_binary else [TextSheet(file, sample)]
        content = io.BytesIO(sample)
        content.seek(0, io.SEEK_END)
        while content.tell() <= limits.MAX_UNPACKED_WORKBOOK_BYTES and (
            block := stream.read(BLOCK_BYTES)
        ):
            content.write(block)
    try:
        size, archive, shown_units = content.tell(), None, {}
        if sample.startswith(b"PK") and size <= limits.MAX_UNPACKED_WORKBOOK_BYTES:
            archive = zipfile.ZipFile(content)
            size = sum(info.file_size for info in archive.infolist())
        if size > limits.MAX_UNPACKED_WORKBOOK_BYTES:
            limit = limits.MAX_UNPACKED_WORKBOOK_BYTES / limits.GB
            file.fail(f"it unpacks to more than the limit of {limit:g} GB. Save it as CSV.")
        if archive and "content.xml" in archive.namelist():
            shown_units = workbook_xml.ods_shown_units(archive)
        elif archive:
            workbook_xml.check_xlsb_extents(archive)
        content.seek(0)
        workbook = CalamineWorkbook.from_filelike(content)
    except workbook_xml.SparseSheetError as error:
        file.fail(str(error))
    except (CalamineError, ParseError, zipfile.BadZipFile, zlib.error) as error:
        file.fail(
            f"it does not open as a workbook ({error}). If it is an archive within an archive, "
            "unpack it; if it is damaged or has a password, download or save it again."
        )
    return [
        WorkbookSheet(file, workbook, name, archive, shown_units.get(name))
        for name in workbook.sheet_names
    ]


def cell_text(cell: Any) -> str:
    if not isinstance(cell, float):
        return str(cell)
    if cell.is_integer():
        return str(int(cell))
    text = repr(cell)
    # A fourth decimal keeps the number 1.234 from being taken for the text 1.234, a thousand.
    return text + "0" if re.fullmatch(r"-?[1-9][0-9]{0,2}\.[0-9]{3}", text) else text


def _as_text(cells: pa.Array) -> pa.Array:
    try:
        return cells.cast(pa.string())
    except pa.ArrowInvalid:
        encoded = cells.dictionary_encode()
        texts = [cell.decode("utf-8", FALLBACK) for cell in encoded.dictionary.to_pylist()]
        return pa.array(texts).take(encoded.indices)


def _encoding(sample: bytes) -> str:
    if sample.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if sample.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if re.match(rb"(?:[^\0]\0){8}", sample):
        return "utf-16-le"
    return "utf-16-be" if re.match(rb"(?:\0[^\0]){8}", sample) else "utf-8-sig"


def _delimiter(sample: str) -> str:
    """The one that splits the most lines alike, a line of names among them."""
    if stated := re.match(r'"?sep=(.)"?[;,\t]*[\r\n]', sample):
        return stated[1]
    lines = [line for line in re.split(r"\r\n?|\n", sample, maxsplit=HEAD_ROWS)[:HEAD_ROWS] if line]
    lines = [re.sub(r'"[^"]*"', "q", line) for line in lines]

    def score(delimiter: str) -> tuple[int, bool, int]:
        counts = Counter(line.count(delimiter) for line in lines if delimiter in line)
        most = max(counts.values(), default=0)
        # Commas also occur in numbers and names, so the other delimiters win a tie.
        return most + counts.total(), most > 0 and delimiter != ",", max(counts, default=0)

    return max(DELIMITERS, key=score)
