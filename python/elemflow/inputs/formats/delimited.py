"""Delimited text, in any usual encoding and with any usual delimiter."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np
import pyarrow as pa
import pyarrow.csv

from elemflow.inputs.formats import limits
from elemflow.inputs.formats.sheets import BLOCK_BYTES, HEAD_ROWS, NUMERIC, Batch, Sheet
from elemflow.inputs.formats.stored import StoredFile

SAMPLE_BYTES = 1 << 20
DELIMITERS = ",;\t|"

csv.field_size_limit(limits.MAX_LINE_BYTES)


def _as_windows_text(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


# Bytes that are not UTF-8 are read as Windows-1252, wherever in the file they first occur.
FALLBACK = "elemflow_windows"
codecs.register_error(FALLBACK, _as_windows_text)


class TextSheet(Sheet):
    def __init__(self, file: StoredFile, sample: bytes) -> None:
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


def open_text(file: StoredFile, sample: bytes) -> list[Sheet]:
    """No sheet for a binary file."""
    is_binary = b"\0" in sample[:4096] and _encoding(sample) == "utf-8-sig"
    return [] if is_binary else [TextSheet(file, sample)]
