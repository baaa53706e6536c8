"""What the readers of geological surveys share: their rows, and how a figure is taken."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import pyarrow as pa

from elemflow.inputs.formats.files import InputFile
from elemflow.inputs.formats.sheets import Sheet
from elemflow.inputs.tables import header_key
from elemflow.inputs.tables.cells import FULL_WIDTH
from elemflow.inputs.values.commodities import STAGE_OF_PROCESS, Commodity, process_of
from elemflow.inputs.values.numbers import decimal_marks

SCHEMA = pa.schema(
    {
        "country": pa.string(),
        "year": pa.int32(),
        "element": pa.string(),
        "stage": pa.string(),
        "process": pa.string(),
        "tonnes": pa.float64(),
        "gross_hs_code": pa.string(),
        "publisher": pa.string(),
        # The file's last year, which tells a survey's editions apart.
        "edition": pa.int32(),
        "row_number": pa.int64(),
    }
)


def find_headers(file: InputFile, labels: Sequence[str]) -> Iterator[tuple[Sheet, int, list[str]]]:
    """Each sheet that has all `labels`, with the index and the keys of its header."""
    for sheet in file.sheets:
        for index, row in enumerate(sheet.head):
            keys = [header_key(cell) for cell in row[:200]]
            if set(labels) <= set(keys):
                yield sheet, index, keys
                break


def cell_rows(numbers: Iterable[int], columns: list[pa.Array]) -> Iterator[tuple[int, list[str]]]:
    for number, *cells in zip(numbers, *(column.to_pylist() for column in columns), strict=True):
        yield int(number), [cell.translate(FULL_WIDTH).strip() for cell in cells]


def decimal_mark(sheet: Sheet, columns: Sequence[pa.Array]) -> str | None:
    """A survey's `5,000` is five thousand, also beside semicolons, unless other numbers deny it."""
    texts = [text for column in columns for text in column.unique().to_pylist()]
    if marks := decimal_marks(texts):
        return marks.pop() if len(marks) == 1 else None
    return None if sheet.delimiter == ";" and any("." in text for text in texts) else "."


@dataclass
class Figures:
    """The figures of one file, and the commodities of which none could be used."""

    file: InputFile
    publisher: str
    rows: list[dict[str, Any]] = field(default_factory=list)
    used: set[str] = field(default_factory=set)
    seen: set[str] = field(default_factory=set)

    def add(
        self, counted: Commodity, maker: str | None, tonnes: float | None, **place: Any
    ) -> None:
        process = process_of(counted, maker)
        self.rows.append(
            place
            | {
                "element": counted.element,
                "stage": STAGE_OF_PROCESS[process],
                "process": process,
                "tonnes": tonnes and tonnes * counted.element_share,
                "gross_hs_code": counted.gross_hs_code,
            }
        )

    def relations(self) -> Iterator[tuple[str, pa.Table]]:
        if unused := sorted(self.seen - self.used - {""}):
            detail = f"not given as tonnes of one element: {', '.join(unused)}."
            self.file.note("commodity_not_used", detail)
        edition = max((row["year"] for row in self.rows), default=None)
        stated = {"publisher": self.publisher, "edition": edition}
        yield (
            "element_production",
            pa.Table.from_pylist([row | stated for row in self.rows], SCHEMA),
        )
