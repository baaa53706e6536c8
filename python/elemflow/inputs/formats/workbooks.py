"""The sheets of xlsx, xlsb, xls and ods workbooks."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from functools import cached_property
from typing import Any
from xml.etree.ElementTree import ParseError

from python_calamine import CalamineError, CalamineWorkbook

from elemflow.inputs.formats import limits, workbook_xml
from elemflow.inputs.formats.sheets import BLOCK_BYTES, Sheet
from elemflow.inputs.formats.stored import StoredFile

WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


class WorkbookSheet(Sheet):
    def __init__(
        self,
        file: StoredFile,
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


def cell_text(cell: Any) -> str:
    if not isinstance(cell, float):
        return str(cell)
    if cell.is_integer():
        return str(int(cell))
    text = repr(cell)
    # A fourth decimal keeps the number 1.234 from being taken for the text 1.234, a thousand.
    return text + "0" if re.fullmatch(r"-?[1-9][0-9]{0,2}\.[0-9]{3}", text) else text


def open_workbook(file: StoredFile) -> list[Sheet]:
    with file.open() as stream:
        sample = stream.read(len(WORKBOOK_SIGNATURES[0]))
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
