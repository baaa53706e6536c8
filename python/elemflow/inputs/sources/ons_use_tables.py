"""The workbooks of the Office for National Statistics: supply and use, and analytical tables."""

import re
from collections.abc import Iterator

import pyarrow as pa

from elemflow.inputs.formats.files import InputFile
from elemflow.inputs.formats.sheets import Sheet
from elemflow.inputs.sources import nace
from elemflow.inputs.tables.layouts import Context, Layout
from elemflow.inputs.values.numbers import CellError, parse_number

# The names of the sheets that are read, with their prices and the origin of the products.
SHEETS = {
    r"Table 2 ?- ?(Int Con|Final Demand) [0-9]{4}": ("purchasers", "total"),
    r"Use BP PxI": ("basic", "domestic"),
    r"Imports use pxi": ("basic", "imported"),
}
CELLS = pa.schema(
    {
        "file": pa.string(),
        "row_number": pa.int64(),
        "country": pa.string(),
        "year": pa.int32(),
        **dict.fromkeys(("prices", "unit", "origin", "product_code", "user_code"), pa.string()),
        **dict.fromkeys(("cpa_prefixes", "nace_prefixes"), pa.string()),
        "amount": pa.float64(),
    }
)
COVERAGE = pa.schema({"country": pa.string(), "year": pa.int32()})
LAST_DIVISION_OF_GOODS = "32"


def _sheets(file: InputFile) -> Iterator[tuple[Sheet, str, str]]:
    for sheet in file.sheets:
        for name, (prices, origin) in SHEETS.items():
            if re.fullmatch(name, sheet.name.strip(), re.I):
                yield sheet, prices, origin


def recognise(file: InputFile) -> bool:
    return any(_sheets(file))


def read(file: InputFile, context: Context) -> Iterator[tuple[str, pa.Table]]:
    years = set()
    for sheet, prices, origin in _sheets(file):
        years.add(year := _year(sheet))
        table = {"file": sheet.label, "country": "GBR", "year": year, "unit": "GBP million"}
        table |= {"prices": prices, "origin": origin}
        yield "use_tables", pa.Table.from_pylist([table | cell for cell in _cells(sheet)], CELLS)
    yield "coverage", pa.table({"country": ["GBR"] * len(years), "year": sorted(years)}, COVERAGE)


def _year(sheet: Sheet) -> int:
    titles = " ".join([sheet.name, *(cell for row in sheet.head[:3] for cell in row[:3])])
    match = re.search(r"\b(19|20)[0-9]{2}\b", titles)
    if not (year := int(match[0]) if match else sheet.file.stated_year):
        sheet.fail("its title names no year. Put the file in a folder such as `year=2018`.")
    return year


def _users(sheet: Sheet) -> dict[int, tuple[str, str]]:
    """The code and the prefixes of each user, by the position of its column."""
    for number, row in enumerate(sheet.head, start=1):
        if "Households" in row:
            finals = {i: nace.final_user(cell) for i, cell in enumerate(row)}
            return {i: (" ".join(row[i].split()), code) for i, code in finals.items() if code}
        if "A01" in row:
            first, users = row.index("A01"), {}
            for position, code in enumerate(row[first:], start=first):
                try:
                    if code not in ("", "_T") and (covered := nace.user(code)):
                        users[position] = (code, covered)
                except CellError as error:
                    sheet.fail(f"the column {code!r} {error}", number)
            return users
    sheet.fail("no row names the industries (A01, …) or Households. Download the file again.")


def _cells(sheet: Sheet) -> Iterator[dict[str, object]]:
    users, has_products = _users(sheet), False
    for number, row in enumerate(sheet.rows(), start=1):
        if not row or not (code := row[0].strip()).startswith("CPA_"):
            continue
        has_products, text = True, code
        try:
            covered = nace.product(code)
            if not covered or covered[:2] > LAST_DIVISION_OF_GOODS:
                continue
            product = {"row_number": number, "product_code": code, "cpa_prefixes": covered}
            for position, (user_code, nace_prefixes) in users.items():
                text = row[position].strip()
                # A dash is nil, and a letter in brackets marks a withheld cell.
                amount = 0.0 if text == "-" else parse_number(re.sub(r"^\[[a-z]\]$", "", text))
                yield product | {
                    "user_code": user_code,
                    "nace_prefixes": nace_prefixes,
                    "amount": amount,
                }
        except CellError as error:
            sheet.fail(f"{text!r} {error}", number)
    if not has_products:
        sheet.fail("its first column has no code such as CPA_C28. Download the file again.")


LAYOUTS = [
    Layout(
        "ons_use_table",
        "supply_use",
        "Monetary supply-use table of the ONS",
        ("supply_use",),
        recognise,
        read,
        {"use_tables": CELLS, "coverage": COVERAGE},
    )
]
