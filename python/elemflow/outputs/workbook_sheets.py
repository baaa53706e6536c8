"""How a workbook looks: a front sheet, tables and matrices, with text that stays text."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from elemflow.outputs.result_file import replacing

Label = tuple[str, str]
"""A code and its name."""

# Each sheet starts with its title and the warnings, so that a copied sheet keeps them.
HEADER_ROW = 2
MAX_TABLE_ROWS = 1_048_576 - HEADER_ROW - 1
ABOUT_WIDTH = 110
TEXT_STAYS_TEXT = {"strings_to_formulas": False, "strings_to_urls": False}
# Whole tonnes for large flows, and enough digits for the kilograms of a rare element.
TONNES = "[>=100]#,##0;[<=-100]-#,##0;0.000###"


@contextmanager
def new_book(path: Path, title: str, warnings: list[str]) -> Iterator["Book"]:
    with replacing(path) as draft:
        workbook = xlsxwriter.Workbook(draft, {**TEXT_STAYS_TEXT, "nan_inf_to_errors": True})
        yield Book(workbook, title, warnings)
        try:
            workbook.close()
        except FileCreateError as error:
            raise error.args[0] from None


class Book:
    def __init__(self, workbook: Any, title: str, warnings: list[str]) -> None:
        self.workbook = workbook
        self.warnings = warnings
        style = workbook.add_format
        self.title = style({"bold": True, "font_size": 12})
        self.warning = style({"font_color": "#B00020"})
        self.header = style(
            {"bold": True, "bg_color": "#E8EDF2", "text_wrap": True, "valign": "top"}
        )
        self.text = style({"num_format": "@"})
        self.paragraph = style({"text_wrap": True, "valign": "top"})
        self.tonnes = style({"num_format": TONNES})
        self.about = workbook.add_worksheet("About")
        self.about.set_column(0, 0, 20)
        self.about.set_column(1, 1, ABOUT_WIDTH)
        self.about.write_string(0, 0, title, self.title)
        self.about_row = 1
        for warning in warnings:
            self.about.write_string(self._describe(warning), 0, "Warning", self.warning)

    def add_note(self, text: str) -> None:
        self.about.write_string(self._describe(text), 0, "Note", self.paragraph)

    def add_table(
        self, name: str, title: str, columns: Sequence[str], rows: Sequence[Sequence[object]]
    ) -> None:
        sheet = self._add_sheet(name, title)
        sheet.write_row(HEADER_ROW, 0, columns, self.header)
        for number, row in enumerate(rows, start=HEADER_ROW + 1):
            for column, value in enumerate(row):
                if isinstance(value, str):
                    sheet.write_string(number, column, value, self.text)
                elif value is not None:
                    is_mass = "tonnes" in columns[column]
                    sheet.write(number, column, value, self.tonnes if is_mass else None)
        sheet.set_column(0, len(columns) - 1, 20)
        sheet.autofilter(HEADER_ROW, 0, HEADER_ROW + len(rows), len(columns) - 1)
        sheet.freeze_panes(HEADER_ROW + 1, 0)

    def add_matrix(
        self,
        name: str,
        title: str,
        row_kind: str,
        rows: Sequence[Label],
        columns: Sequence[Label],
        cells: Iterable[tuple[str, str, float]],
    ) -> None:
        sheet = self._add_sheet(name, title)
        top, left = HEADER_ROW + 2, 2
        for column, label in enumerate([(row_kind, "Code"), ("", "Name"), *columns]):
            for row, text in enumerate(label, start=HEADER_ROW):
                sheet.write_string(row, column, text, self.header)
        for row, label in enumerate(rows, start=top):
            for column, text in enumerate(label):
                sheet.write_string(row, column, text, self.text)
        row_of = {code: row for row, (code, _) in enumerate(rows, start=top)}
        column_of = {code: column for column, (code, _) in enumerate(columns, start=left)}
        for row_code, column_code, tonnes in cells:
            sheet.write_number(row_of[row_code], column_of[column_code], tonnes, self.tonnes)
        sheet.set_column(0, 0, 18)
        sheet.set_column(1, 1, 50)
        sheet.set_column(left, left + len(columns), 16)
        sheet.set_row(top - 1, 62)
        sheet.freeze_panes(top, left)

    def _add_sheet(self, name: str, title: str) -> Any:
        sheet = self.workbook.add_worksheet(name)
        sheet.write_string(0, 0, title, self.title)
        sheet.write_string(1, 0, " ".join(self.warnings), self.warning)
        self.about.write_url(self._describe(title), 0, f"internal:'{name}'!A1", string=name)
        return sheet

    def _describe(self, text: str) -> int:
        """Add a line to the front sheet, and return its row."""
        self.about_row += 1
        self.about.write_string(self.about_row, 1, text, self.paragraph)
        self.about.set_row(self.about_row, 15 * max(1, math.ceil(len(text) / ABOUT_WIDTH)))
        return self.about_row
