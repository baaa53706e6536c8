"""The world table of the USGS Mineral Commodity Summaries: one column per year."""

import re
from collections.abc import Iterator

import pyarrow as pa

from elemflow.inputs.cells import choose_decimal_mark
from elemflow.inputs.commodities import Commodity, commodity, tonnes_per_unit
from elemflow.inputs.countries import WORLD, Countries
from elemflow.inputs.elements import SYMBOLS
from elemflow.inputs.files import InputFile
from elemflow.inputs.layouts import Context, Layout
from elemflow.inputs.numbers import CellError, parse_number
from elemflow.inputs.sheets import Sheet

LABELS = ("COMMODITY", "COUNTRY", "TYPE", "UNIT_MEAS")
YEAR_HEADER = re.compile(r"PROD[_ ]*(?:EST)?[_ ]*([0-9]{4})")
SCHEMA = pa.schema(
    {
        "country": pa.string(),
        "year": pa.int32(),
        "element": pa.string(),
        "stage": pa.string(),
        "tonnes": pa.float64(),
        "gross_hs_code": pa.string(),
        "row_number": pa.int64(),
    }
)


def _headers(file: InputFile) -> Iterator[tuple[Sheet, int, list[str]]]:
    for sheet in file.sheets:
        for index, row in enumerate(sheet.head):
            names = [cell.upper() for cell in row]
            if set(LABELS) <= set(names) and any(map(YEAR_HEADER.fullmatch, names)):
                yield sheet, index, names
                break


def series(name: str, description: str) -> Commodity | None:
    """What a COMMODITY and TYPE count, if it is the output of one element."""
    name, description = name.lower().removesuffix(" metal"), description.lower()
    if name == "bauxite":
        return commodity("alumina" if "alumina" in description else "bauxite")
    content = re.search(r"([a-z]+) content", description)
    symbol = SYMBOLS.get(content[1] if content else name)
    if symbol is None or re.search("gross|oxide|equivalent|capacity", description):
        return None
    if description.startswith("mine"):
        return Commodity(symbol, "ore")
    if re.search("refinery|smelter|primary production|silicon metal", description):
        return Commodity(symbol, "refined")
    return None


def _country(text: str, countries: Countries) -> str | None:
    if text.lower().startswith("world total"):
        return WORLD
    # A remark may follow the name, as in "Canada (shipments)".
    return countries.find(text) or countries.find(re.sub(r"\s*\(.*", "", text))


def _amount(text: str, decimal_mark: str | None) -> float | None:
    """The USGS writes W for withheld and a dash for zero. An empty cell can be either."""
    amount = 0.0 if text == "—" else None if text == "W" else parse_number(text, decimal_mark)
    if amount is not None and amount < 0:
        raise CellError("is negative. Correct it.")
    return amount


def _read(file: InputFile, context: Context) -> Iterator[tuple[str, pa.Table]]:
    found = []
    used: set[str] = set()
    passed_over: set[str] = set()
    for sheet, index, names in _headers(file):
        years = {name: int(match[1]) for name in names if (match := YEAR_HEADER.fullmatch(name))}
        positions = [names.index(name) for name in (*LABELS, *years)]
        for numbers, columns in sheet.batches(index, positions, is_strict=True):
            mark = choose_decimal_mark(sheet, columns[len(LABELS) :], default=".")
            for number, *cells in zip(numbers, *(c.to_pylist() for c in columns), strict=True):
                name, producer, description, unit, *amounts = map(str.strip, cells)
                counted = series(name, description)
                (used if counted else passed_over).add(name)
                if counted is None or producer.lower().startswith("other countries"):
                    continue
                if (country := _country(producer, context.countries)) is None:
                    file.note("unknown_country", f"{producer!r} is not a known country.")
                    continue
                text = unit
                try:
                    factor = tonnes_per_unit(unit) * counted.element_share
                    for year, text in zip(years.values(), amounts, strict=True):
                        amount = _amount(text, mark)
                        row = {"country": country, "year": year, "row_number": number}
                        found.append(
                            counted._asdict() | row | {"tonnes": amount and amount * factor}
                        )
                except CellError as error:
                    sheet.fail(f"{text!r} {error}", number)
    if unused := sorted(passed_over - used - {"", "COMMODITY"}):
        file.note("commodity_not_used", f"not given as tonnes of one element: {', '.join(unused)}.")
    yield "element_production", pa.Table.from_pylist(found, SCHEMA)


LAYOUTS = [
    Layout(
        name="usgs_world_data",
        source="indicators",
        title="USGS Mineral Commodity Summaries, world data",
        folders=("indicators",),
        recognise=lambda file: any(_headers(file)),
        read=_read,
        schemas={"element_production": SCHEMA},
        is_found_anywhere=True,
    )
]
