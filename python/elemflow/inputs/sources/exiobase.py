"""The EXIOBASE hybrid supply, use and final demand tables, and the workbook of extensions."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np
import pyarrow as pa

from elemflow.inputs.formats.files import InputFile
from elemflow.inputs.formats.sheets import Sheet
from elemflow.inputs.tables.dense import SparseRow, sparse_rows
from elemflow.inputs.tables.layouts import Context, Layout
from elemflow.inputs.values.countries import AGGREGATE, WORLD

BASE_YEAR = 2011
HEADER_ROWS = 4
ROWS_AT_ONCE = 200
PREVIEW_FROM_COLUMNS = 2000
REGION = re.compile("[A-Za-z]{2,3}|ROW_..")
LETTER_CODE = re.compile(r"[AFIC]_\w+")
TEXT, LABEL = pa.string(), pa.dictionary(pa.int32(), pa.string())
SCHEMAS = {
    "exiobase_tables": pa.schema({"matrix": TEXT, "base_year": pa.int32()}),
    "exiobase_products": pa.schema(
        dict.fromkeys(("region", "product_name", "numeric_code", "product_code", "unit"), TEXT)
    ),
    "exiobase_activities": pa.schema(
        dict.fromkeys(
            ("region", "activity_name", "numeric_code", "activity_code", "activity_type"), TEXT
        )
    ),
    # Whether a table is supply or use shows only when all of it is read: see exiobase_tables.
    "exiobase_flows": pa.schema(
        dict.fromkeys(("product_region", "product_code", "activity_region", "activity_code"), LABEL)
        | {"amount": pa.float64()}
    ),
    "exiobase_extensions": pa.schema(
        dict.fromkeys(
            ("extension", "stressor", "unit", "compartment", "region", "activity_code"), LABEL
        )
        | {"amount": pa.float64()}
    ),
    "coverage": pa.schema({"country": TEXT, "year": pa.int32()}),
}


@dataclass(frozen=True)
class Columns:
    """The four header rows: region, name, numeric code and letter code."""

    last_row: int
    labels: int
    regions: list[str]
    names: list[str]
    numeric_codes: list[str]
    codes: list[str]

    @property
    def is_final_demand(self) -> bool:
        return all(code.startswith(("F_", "I_")) for code in self.codes)


def _columns(sheet: Sheet) -> Columns | None:
    rows: list[list[str]] = []
    for number, row in enumerate(islice(sheet.rows(), 3 * HEADER_ROWS), start=1):
        if any(cells := [cell.strip() for cell in row]):
            rows.append(cells)
            if len(rows) >= HEADER_ROWS and (columns := _header(rows[-HEADER_ROWS:], number)):
                return columns
    return None


def _header(rows: list[list[str]], last_row: int) -> Columns | None:
    at = [i for i, cell in enumerate(rows[-1]) if LETTER_CODE.fullmatch(cell)]
    if not at or at[0] < 1 or len(at) != at[-1] - at[0] + 1 or min(map(len, rows)) <= at[-1]:
        return None
    columns = Columns(last_row, at[0], *(row[at[0] : at[-1] + 1] for row in rows))
    return columns if REGION.fullmatch(columns.regions[0]) else None


def _is_product_table(file: InputFile) -> bool:
    return any((c := _columns(sheet)) and c.labels == 5 for sheet in file.sheets[:2])


def _is_input_output(file: InputFile) -> bool:
    """By the published name, since the principal production has a layout of its own."""
    if re.match(r"MR_HIOT_", file.base_name.upper()):
        return True
    if "HIOT" in file.base_name.upper() and any(map(_columns, file.sheets[:3])):
        return True
    # Eight header rows, of activities and then of products, above one row without a label.
    firsts = [row[0] for sheet in file.sheets[:1] for row in islice(sheet.rows(), 10) if row]
    return len(firsts) == 9 and firsts[3].startswith("A_") and firsts[6].startswith("C_")


def _is_extension_book(file: InputFile) -> bool:
    return any((c := _columns(sheet)) and c.labels < 5 for sheet in file.sheets[:3])


def _regions(sheet: Sheet, texts: list[str], context: Context, row: int | None) -> list[str]:
    found = {text: context.countries.find_region(text) for text in dict.fromkeys(texts)}
    for text, region in found.items():
        if region in (None, WORLD, AGGREGATE):
            sheet.fail(
                f"the region {text!r} is not known. Use ISO codes, and WA, WE, WF, WL or WM for "
                "the rest of the world, or list it in a BACI country file.",
                row,
            )
    return [str(found[text]) for text in texts]


def _unit(text: str, numeric_code: str = "", name: str = "") -> str:
    unit = "tonnes" if text.lower() in ("t", "tonne", "tonnes") else text
    is_service = re.search(
        r"for treatment|^p90|^p37|\.w(\.[0-9])?$", f"{name}\n{numeric_code}", re.M
    )
    return "tonnes (service)" if unit == "tonnes" and is_service else unit


def _cells(
    rows: list[SparseRow], row_labels: list[list[str]], column_labels: list[pa.Array]
) -> list:
    owners = np.repeat(np.arange(len(rows)), [len(row[2]) for row in rows])
    positions = np.concatenate([row[2] for row in rows])
    return [
        *(pa.array(labels, TEXT).dictionary_encode().take(owners) for labels in row_labels),
        *(labels.take(positions) for labels in column_labels),
        np.concatenate([row[3] for row in rows]),
    ]


def _column_labels(sheet: Sheet, columns: Columns, context: Context) -> list[pa.Array]:
    regions = _regions(sheet, columns.regions, context, 1)
    if len(set(zip(regions, columns.codes, strict=True))) < len(regions):
        sheet.fail("two columns have the same region and code. Remove one.", HEADER_ROWS)
    return [pa.array(labels).dictionary_encode() for labels in (regions, columns.codes)]


def _read_product_table(file: InputFile, context: Context) -> Iterator[tuple[str, pa.Table]]:
    sheet, columns = next((s, c) for s in file.sheets if (c := _columns(s)) and c.labels == 5)
    if columns.codes[0].startswith("C_"):
        sheet.fail(
            "its columns are products, so it is an input-output table. Give the supply and use "
            "tables (MR_HSUP, MR_HUSE).",
            HEADER_ROWS,
        )
    column_labels = _column_labels(sheet, columns, context)
    column_regions = column_labels[0].to_pylist()
    homes = {region: np.array(column_regions) == region for region in set(column_regions)}
    rows = sparse_rows(sheet, columns.last_row, columns.labels, len(columns.codes))
    own_column = {
        (region, code[2:]): i
        for i, (region, code) in enumerate(zip(column_regions, columns.codes, strict=True))
    }
    products: dict[tuple[str, str], tuple[str, ...]] = {}
    own_shares, has_trade = [], False
    while batch := list(islice(rows, ROWS_AT_ONCE)):
        batch = [row for row in batch if row[2].size or row[1][3].startswith("C_")]
        regions = _regions(sheet, [row[1][0] for row in batch], context, None)
        for region, (number, labels, positions, values) in zip(regions, batch, strict=True):
            _, name, numeric_code, code, unit = labels
            if (region, code) in products:
                sheet.fail(f"{code} of {region} has a second row. Remove one.", number)
            products[region, code] = (
                region,
                name,
                numeric_code,
                code,
                _unit(unit, numeric_code, name),
            )
            has_trade = has_trade or (region in homes and not homes[region][positions].all())
            own = own_column.get((region, code[2:]))
            if values.size and own is not None and not has_trade:
                own_shares.append(abs(values[positions == own]).sum() / abs(values).sum())
        if batch:
            cells = _cells(batch, [regions, [row[1][3] for row in batch]], column_labels)
            yield "exiobase_flows", pa.table(cells, schema=SCHEMAS["exiobase_flows"])
        if context.is_preview and len(columns.codes) > PREVIEW_FROM_COLUMNS:
            context.was_cut_short = True
            break
    context.rows_read = len(products)
    if not context.was_cut_short:
        _check_whole(sheet, set(products), set(column_regions))
    is_supply = not has_trade and bool(own_shares) and np.mean(own_shares) > 0.5
    matrix = "final_demand" if columns.is_final_demand else _matrix(file, bool(is_supply))
    yield from _labels(file, matrix, columns, column_regions, list(products.values()))


def _matrix(file: InputFile, looks_like_supply: bool) -> str:
    """In a supply table most of each product comes from its own activity, and none from abroad."""
    if named := re.search(r"H(SUP|USE)(?![A-Z])", file.base_name.upper()):
        return "supply" if named[1] == "SUP" else "use"
    return "supply" if looks_like_supply else "use"


def _check_whole(sheet: Sheet, rows: set[tuple[str, str]], column_regions: set[str]) -> None:
    codes = {code for _, code in rows}
    regions = column_regions | {region for region, _ in rows}
    absent = {(region, code) for region in regions for code in codes} - rows
    if absent or not rows:
        what = "{1} of {0}".format(*min(absent)) if absent else "any product"
        sheet.fail(f"it has no row for {what}. The file may be cut short: download it again.")


def _labels(
    file: InputFile, matrix: str, columns: Columns, regions: list[str], products: list[tuple]
) -> Iterator[tuple[str, pa.Table]]:
    if not (base_year := file.stated_year):
        file.note(
            "base_year_assumed",
            f"its name holds no year, so {BASE_YEAR} is taken. A folder can state `year=…`.",
        )
    types = ["industry" if code.startswith("A_") else "final_demand" for code in columns.codes]
    distinct = sorted(set(regions))
    for name, arrays in {
        "exiobase_tables": [[matrix], [base_year or BASE_YEAR]],
        "exiobase_products": list(zip(*products, strict=True)),
        "exiobase_activities": [
            regions,
            columns.names,
            columns.numeric_codes,
            columns.codes,
            types,
        ],
        "coverage": [distinct, [None] * len(distinct)],
    }.items():
        yield name, pa.table(arrays, schema=SCHEMAS[name])


def _read_extensions(file: InputFile, context: Context) -> Iterator[tuple[str, pa.Table]]:
    context.rows_read = 0
    for sheet in file.sheets:
        if not (columns := _columns(sheet)) or not 2 <= columns.labels <= 4:
            if len(sheet.head) > HEADER_ROWS and len(sheet.head[0]) > 10:
                file.note("sheet_not_read", f"the sheet {sheet.name!r} lacks the four header rows.")
            continue
        if not sheet.name:
            file.fail(
                f"it has {columns.labels} columns of labels. Supply and use have five, and "
                "extensions must come as the published workbook."
            )
        extension = re.sub(r"_(act|fd)$", "", sheet.name.strip().lower())
        extension = "waste_from_stocks" if extension == "waste_from_stock" else extension
        rows = list(sparse_rows(sheet, columns.last_row, columns.labels, len(columns.codes)))
        context.rows_read += len(rows)
        if unnamed := [row[0] for row in rows if not row[1][0] and row[2].size]:
            sheet.fail("its first column is empty. Put the stressor's name there.", unnamed[0])
        if rows:
            labels: list[list] = [
                [extension] * len(rows),
                [row[1][0] for row in rows],
                [_unit(row[1][1]) for row in rows],
                [row[1][2] if columns.labels > 2 else None for row in rows],
            ]
            cells = _cells(rows, labels, _column_labels(sheet, columns, context))
            yield "exiobase_extensions", pa.table(cells, schema=SCHEMAS["exiobase_extensions"])
        vars(sheet).pop("cells", None)


LAYOUTS = [
    Layout(
        name="exiobase_input_output",
        source="exiobase",
        title="EXIOBASE hybrid input-output table",
        folders=("exiobase",),
        recognise=_is_input_output,
    ),
    Layout(
        name="exiobase_table",
        source="exiobase",
        title="EXIOBASE hybrid supply, use or final demand",
        folders=("exiobase",),
        recognise=_is_product_table,
        read=_read_product_table,
        schemas=SCHEMAS,
        is_found_anywhere=True,
    ),
    Layout(
        name="exiobase_extensions",
        source="exiobase",
        title="EXIOBASE hybrid extensions",
        folders=("exiobase",),
        recognise=_is_extension_book,
        read=_read_extensions,
        schemas=SCHEMAS,
        is_found_anywhere=True,
    ),
]
