"""The Prodcom workbook of the United Kingdom's Office for National Statistics."""

import re
from collections.abc import Iterator
from datetime import datetime
from itertools import islice

import pyarrow as pa

from elemflow.inputs.formats.files import open_sheets
from elemflow.inputs.formats.sheets import Sheet
from elemflow.inputs.formats.stored import StoredFile
from elemflow.inputs.tables import Column, Rule, Table
from elemflow.inputs.tables.crosstabs import Unfolded, ValueColumn
from elemflow.inputs.values import kinds, units
from elemflow.inputs.values.numbers import CellError, parse_number

# [c] and [a] are withheld, [e] rests on a low response, and [x] is not available.
SHORTHAND = re.compile(r"\s*\[([acex])\]$")
FLAGS = {"a": "C", "c": "C", "e": "E"}
MULTIPLES = {"hundred": 1e2, "thou": 1e3, "thousand": 1e3, "million": 1e6}
# The units that Eurostat spells otherwise.
UNITS = {
    "kg of active subst.": "kg act. subst.",
    "litres pure alcohol": "l alc 100%",
    "litres pure alc": "l alc 100%",
    "number of elements": "ce/el",
    "kilowatt": "kW",
    "kilometres": "km",
    "gram": "g",
}
CATEGORY_TYPE = pa.struct({"indicator": pa.string(), "unit": pa.string(), "factor": pa.float64()})


def _category(text: str) -> dict[str, object]:
    """The indicator, its unit and the factor to it. Values are in pounds."""
    if re.fullmatch(r"Value \(?£ ?000'?s?\)?", text):
        return {"indicator": "PRODVAL", "unit": None, "factor": 1e3}
    if not (
        volume := re.fullmatch(r"Volume \((?:(hundred|thou|thousand|million) )?(.+)\)", text, re.I)
    ):
        raise CellError("is neither a value in £000's nor a volume. Use the workbook as published.")
    factor, name = MULTIPLES.get((volume[1] or "").lower(), 1.0), volume[2]
    name = UNITS.get(name.lower(), name)
    unit = units.trade_unit(name) or {"unit": re.sub("^Kg", "kg", name), "factor": 1.0}
    return {
        "indicator": "PRODQNT",
        "unit": unit["unit"],
        "factor": factor * float(str(unit["factor"])),
    }


def _amount(text: str, decimal_mark: str | None) -> float | None:
    """Figures with a flag are typed by hand. One such as `5,3507,428 [e]` is unknown."""
    if re.fullmatch(r"[0-9,]*,[0-9]{4}[0-9,]* ?\[e\]", text):
        return None
    return parse_number(SHORTHAND.sub("", text), ".")


def _flag(text: str) -> str | None:
    match = SHORTHAND.search(text)
    return FLAGS.get(match[1]) if match else None


def _release(file: StoredFile) -> str:
    """The cover sheet says `Release date: 19th September 2024`."""
    for cell in (cell for row in open_sheets(file)[0].head for cell in row):
        if date := re.match(r"Release date: ([0-9]{1,2})\w* ([A-Z][a-z]{2})\w* ([0-9]{4})", cell):
            return f"{datetime.strptime(' '.join(date.groups()), '%d %b %Y'):%Y-%m-%d}"
    return ""


def _by_product(sheet: Sheet) -> Sheet | None:
    """The table by product has the years across, and rows of value, volume and unit value."""
    names = {"Product Code", "Sales Category"}
    index = next((i for i, row in enumerate(sheet.head) if names <= set(row)), None)
    if index is None:
        return None
    header = sheet.head[index]
    code_at, category_at = header.index("Product Code"), header.index("Sales Category")
    fixed = {"release": _release(sheet.file)}
    columns = [
        ValueColumn(i, fixed | {"year": year[0]})
        for i, name in enumerate(header)
        if (year := re.match("[0-9]{4}", name))
    ]

    def rows() -> Iterator[tuple[int, dict[str, str], list[str]]]:
        for number, row in islice(enumerate(sheet.rows(), start=1), index + 1, None):
            if any(row) and not "".join(row[category_at : category_at + 1]).startswith("£ per"):
                cells = dict(enumerate(row))
                labels = {
                    "prodcom_code": cells[code_at],
                    "sales_category": cells.get(category_at, ""),
                }
                yield number, labels, row

    return Unfolded(sheet, rows(), ["prodcom_code", "sales_category"], columns) if columns else None


LAYOUTS = [
    Table(
        name="ons_prodcom",
        source="ons",
        title="UK Manufacturers' Sales by Product",
        folders=("prodcom",),
        columns=(
            Column("prodcom_code", kinds.PRODCOM_CODE, True),
            Column("category", kinds.Kind(CATEGORY_TYPE, _category), True, ("sales_category",)),
            Column("year", kinds.YEAR, True),
            Column("amount", kinds.NumberKind(parse=_amount), True, ("value",), True),
            Column("flag", kinds.Kind(pa.string(), _flag, skips=r"^[0-9.,]+$"), follows="amount"),
            Column("release", kinds.TEXT),
        ),
        rules=(
            Rule(
                "amount is null and flag = 'E'",
                "a figure with misplaced commas is taken as unknown.",
                "mistyped_amount",
            ),
        ),
        coverage="select 'GBR' as country, year from rows",
        unfold=_by_product,
        is_published=True,
        is_found_anywhere=True,
    )
]
