"""World Mineral Statistics of the British Geological Survey, as its map service gives them."""

import re
from collections import defaultdict
from collections.abc import Iterator

import pyarrow as pa

from elemflow.inputs.formats.files import InputFile
from elemflow.inputs.formats.sheets import Sheet
from elemflow.inputs.sources.surveys import SCHEMA, Figures, cell_rows, decimal_mark, find_headers
from elemflow.inputs.tables.layouts import Context, Layout
from elemflow.inputs.values import kinds
from elemflow.inputs.values.commodities import Commodity, commodity, producer
from elemflow.inputs.values.countries import AGGREGATE
from elemflow.inputs.values.elements import SYMBOLS
from elemflow.inputs.values.numbers import CellError, parse_number
from elemflow.inputs.values.units import tonnes_per_unit

REQUIRED = ("bgscommoditytrans", "bgsstatistictypetrans", "units", "year", "quantity")
OPTIONAL = ("countrytrans", "countryiso3code", "bgssubcommoditytrans")
# Any of these can say that a quantity of 0 stands for a missing figure.
STATUS = ("sdmxtranslation", "dataprecisiondescription")


def _series(name: str, part: str, unit: str) -> tuple[Commodity, str | None] | None:
    """The commodity and its producer in a name such as `cobalt, mine` or `zinc, slab`."""
    name = name.lower()
    if name in ("bauxite", "alumina", "graphite"):
        return commodity(name), None
    first = re.split(",| metal", name)[0]
    symbol = SYMBOLS.get(part.lower() if first == "platinum group" else first)
    # Without a comma, as in `iron ore`, the name is of a mineral that is counted gross.
    maker = producer(name) if re.search(",| metal$", name) else None
    is_element = not re.search(r"gross|O[0-9]|[0-9]O|oxide", unit)
    return (Commodity(symbol), maker) if symbol and maker and is_element else None


def _rows(file: InputFile) -> Iterator[tuple[Sheet, int, dict[str, str], str | None]]:
    for sheet, index, keys in find_headers(file, REQUIRED):
        wanted = [key for key in (*REQUIRED, *OPTIONAL, *STATUS) if key in keys]
        if not {"countrytrans", "countryiso3code"} & {*wanted}:
            sheet.fail("it has no column country_trans or country_iso3_code. Add one.", index + 1)
        for numbers, columns in sheet.batches(index, [*map(keys.index, wanted)], is_strict=True):
            mark = decimal_mark(sheet, [columns[wanted.index("quantity")]])
            for number, cells in cell_rows(numbers, columns):
                yield sheet, number, defaultdict(str, zip(wanted, cells, strict=True)), mark


def _read(file: InputFile, context: Context) -> Iterator[tuple[str, pa.Table]]:
    figures = Figures(file, "bgs")
    # A series can come in parts: by sub-commodity, or by former states that share a code.
    parts: dict[tuple, dict[tuple[str, str], tuple[int, float | None]]] = defaultdict(dict)
    for sheet, number, row, mark in _rows(file):
        name, part, unit = row["bgscommoditytrans"], row["bgssubcommoditytrans"], row["units"]
        figures.seen.add(name)
        series = _series(name, part, unit)
        if row["bgsstatistictypetrans"].lower() != "production" or series is None:
            continue
        figures.used.add(name)
        area = row["countrytrans"] or row["countryiso3code"]
        country = context.countries.find(row["countryiso3code"]) or context.countries.find(area)
        if country in (None, AGGREGATE):
            file.note("unknown_country", f"{area!r} is not a known country.")
            continue
        try:
            factor = tonnes_per_unit(text := unit.partition("(")[0].strip())
            year = kinds.year(text := row["year"])
            amount = parse_number(text := row["quantity"], mark)
            if amount is not None and amount < 0:
                raise CellError("is negative. Correct it.")
        except CellError as error:
            sheet.fail(f"{text!r} {error}", number)
        is_missing = re.search("missing|not available", " ".join(row[k] for k in STATUS), re.I)
        tonnes = None if amount is None or is_missing else amount * factor
        first, other = parts[*series, country, year].setdefault((area, part), (number, tonnes))
        if other != tonnes:
            sheet.fail(
                f"it is the same series as row {first}, with another amount. Keep one.", number
            )
    for (counted, maker, country, year), found in parts.items():
        known = [tonnes for _, tonnes in found.values() if tonnes is not None]
        place = {"country": country, "year": year, "row_number": min(n for n, _ in found.values())}
        figures.add(counted, maker, sum(known) if known else None, **place)
    yield from figures.relations()


LAYOUTS = [
    Layout(
        name="bgs_world_statistics",
        source="indicators",
        title="BGS World Mineral Statistics",
        folders=("indicators",),
        recognise=lambda file: any(find_headers(file, REQUIRED)),
        read=_read,
        schemas={"element_production": SCHEMA},
        is_found_anywhere=True,
    )
]
