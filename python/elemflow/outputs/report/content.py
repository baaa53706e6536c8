"""Everything that the page shows, as plain data."""

import dataclasses
import importlib
import pkgutil
from collections.abc import Mapping, Sequence
from typing import Any

import duckdb

from elemflow.errors import InputError
from elemflow.outputs.caveats import input_warnings
from elemflow.outputs.report import colours, sections
from elemflow.outputs.report.blocks import CHOOSERS, Section
from elemflow.outputs.report.rows import fetch_rows, pack_columns

Selection = Mapping[str, Sequence[str]]

# The page opens on the latest year of the largest importer that has full tables.
_OPENING_CHOICE = """
    select country, year, element
    from element_totals
    group by country, year, element
    order by
        bool_or(measure = 'stock_addition' and tonnes is not null) desc,
        element = 'Cu' desc,
        year desc,
        max(tonnes) filter (measure = 'imports') desc nulls last,
        country,
        element
    limit 1
"""


def find_sections() -> list[Section]:
    modules = pkgutil.iter_modules(sections.__path__, f"{sections.__name__}.")
    found = [importlib.import_module(module.name).SECTION for module in modules]
    return sorted(found, key=lambda section: section.order)


def gather_content(connection: duckdb.DuckDBPyConnection, selection: Selection) -> dict[str, Any]:
    selection = _resolve(connection, selection)
    left_out: list[str] = []
    filled = [_fill(connection, section, selection, left_out) for section in find_sections()]
    shown = [section for section in filled if section["blocks"]]
    _check_selection(connection, selection, shown)
    opening = _query(connection, _OPENING_CHOICE)
    return {
        "sections": shown,
        "leftOut": left_out,
        "warnings": input_warnings(connection),
        "settings": _query(connection, "select key, value from build_info where value is not null"),
        "names": {
            "country": dict(_query(connection, "select country, country_name from countries")),
            "element": dict(_query(connection, "select element, element_name from elements")),
        },
        "opening": dict(zip(CHOOSERS, opening[0], strict=True)) if opening else {},
        "palette": colours.SERIES,
        "coloursByName": list(colours.BY_NAME.items()),
    }


def _query(connection: duckdb.DuckDBPyConnection, sql: str) -> list[Any]:
    """No rows where the file is older than the table."""
    try:
        return connection.execute(sql).fetchall()
    except duckdb.CatalogException:
        return []


def _fill(
    connection: duckdb.DuckDBPyConnection,
    section: Section,
    selection: Selection,
    left_out: list[str],
) -> dict[str, Any]:
    blocks = []
    for block in section.blocks:
        try:
            rows = fetch_rows(connection, block, (*CHOOSERS, *section.choosers), selection)
        except (duckdb.CatalogException, duckdb.BinderException) as error:
            # A file from another version may lack a table or a column. The page says so.
            left_out.append(f"{section.title}: {str(error).splitlines()[0]}")
            continue
        if len(rows):
            spec = {name: v for name, v in dataclasses.asdict(block).items() if name != "sql"}
            blocks.append(
                spec | {"kind": type(block).__name__, "size": len(rows), "data": pack_columns(rows)}
            )
    return vars(section) | {"blocks": blocks}


def _resolve(connection: duckdb.DuckDBPyConnection, selection: Selection) -> Selection:
    """Spell codes as the result does: `gb` is GBR, and `cu` is Cu."""
    iso3 = dict(_query(connection, "select iso2, country from countries"))
    countries = [code.upper() for code in selection["country"]]
    return {
        "country": [iso3.get(code, code) for code in countries],
        "year": selection["year"],
        "element": [symbol.capitalize() for symbol in selection["element"]],
    }


def _choices(filled: list[dict[str, Any]], chooser: str) -> set[str]:
    return {
        str(value)
        for section in filled
        for block in section["blocks"]
        if block["offers_choices"] and chooser in block["data"]
        for value in block["data"][chooser].get("distinct", ())
    }


def _check_selection(
    connection: duckdb.DuckDBPyConnection, selection: Selection, shown: list[dict[str, Any]]
) -> None:
    if all(set(chosen) <= _choices(shown, chooser) for chooser, chosen in selection.items()):
        return
    everything = [_fill(connection, section, {}, []) for section in find_sections()]
    for chooser, chosen in selection.items():
        valid = _choices(everything, chooser)
        if unknown := sorted(set(chosen) - valid):
            raise InputError(
                f"The result has nothing for the {chooser} {', '.join(unknown)}. "
                f"Choose from: {', '.join(sorted(valid)) or 'none'}."
            )
    raise InputError(
        "The result has each of these, but not all of them together. "
        "Leave out --country, --year or --element."
    )
