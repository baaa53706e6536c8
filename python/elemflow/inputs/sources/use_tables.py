"""A country's monetary use table: the OECD's, Eurostat's or a plain long one.

All land in the relation `use_tables`, as does the ONS's from `ons_use_tables`.
"""

import re
from collections.abc import Callable
from typing import NoReturn

import pyarrow as pa

from elemflow.inputs.formats.files import InputFile
from elemflow.inputs.sources import nace, ons_use_tables
from elemflow.inputs.tables import Column, Rule, Table, find_header, header_keys
from elemflow.inputs.tables.crosstabs import unfold
from elemflow.inputs.tables.layouts import Context, Layout
from elemflow.inputs.values import kinds
from elemflow.inputs.values.countries import Countries
from elemflow.inputs.values.numbers import CellError, parse_number

_ORIGIN = kinds.choice(
    *("total", "domestic", "imported"),
    **dict.fromkeys(("FTOT", "all"), "total"),
    **dict.fromkeys(("FDOM", "DOM"), "domestic"),
    **dict.fromkeys(("FP7", "IMP", "imports"), "imported"),
)
_PRICES = kinds.choice("basic", "purchasers", basic_prices="basic", purchasers_prices="purchasers")
_USER_NAMES = ("nace_code", "industry", "industry_code", "user", "activity", "activity_code")
_FLOW_NAMES = ("table", "matrix", "flow")


def _text(parse: Callable[[str], str | None]) -> kinds.Kind:
    return kinds.Kind(pa.string(), parse, kinds.ONLY_EMPTY)


def _code(text: str) -> str:
    """Eurostat may write `code:label`."""
    return text.partition(":")[0].strip()


def _or_none(parse: Callable[[str], str | None], text: str) -> str | None:
    """A publisher's table also has rows and columns of taxes, value added and adjustments."""
    try:
        return parse(text)
    except CellError:
        return None


def _oecd_product(text: str) -> str | None:
    match = re.fullmatch(r"B?P([A-U]|[0-9][0-9_AB]+)", text)
    return nace.prefixes(match[1]) if match else None


def _oecd_user(text: str) -> str | None:
    if text.startswith("UP2Z"):
        return None if text == "UP2ZTOT" else nace.prefixes(text.removeprefix("UP2Z"))
    return {"UP3S14": "F_HOUS", "UP51": "I_GFCF"}.get(text)


def _eurostat_country(text: str, countries: Countries) -> str | None:
    is_group = re.fullmatch(r"E[AU]([0-9_]*)", _code(text))
    return None if is_group else kinds.strict_country(_code(text), countries, "eurostat")


def _flagged_amount(text: str, decimal_mark: str | None) -> float | None:
    return parse_number(re.sub(r" [a-z@C]{1,3}$", "", text), decimal_mark)


def _table(
    name: str,
    title: str,
    columns: tuple[Column, ...],
    prices: str,
    rules: tuple[Rule, ...] = (),
    rows: str = "rows",
) -> Table:
    cells = f"""(
        select file, row_number, country, year, {prices} as prices, coalesce(unit, '') as unit,
            coalesce(origin, 'total') as origin, product_code, user_code, cpa_prefixes,
            nace_prefixes, amount
        from {rows}
        where country is not null and cpa_prefixes is not null and nace_prefixes is not null
    )"""
    no_cells = Rule(
        f"not exists (from {cells})",
        "no row gives a country's use of a product by an industry, so the file is not used. A use "
        "table with codes rather than labels is needed.",
        "use_table_not_used",
    )
    return Table(
        name=name,
        source="supply_use",
        title=title,
        folders=("supply_use",),
        columns=columns,
        rules=(*rules, no_cells),
        relation="use_tables",
        select=f"from {cells}",
        relation_key=("country", "year", "prices", "unit", "origin", "product_code", "user_code"),
        coverage=f"select country, year from {cells}",
        is_published=name != "user_use_table",
        unfold=unfold if name == "eurostat_use_table" else None,
    )


OECD = _table(
    "oecd_use_table",
    "Monetary supply-use table of OECD.Stat",
    (
        Column("country", kinds.COUNTRY, True, ("LOCATION",), prefers_aliases=True),
        Column("year", kinds.YEAR, True, ("TIME",)),
        Column("product_code", kinds.TEXT, True, ("PRODUCT",)),
        Column("user_code", kinds.TEXT, True, ("TRANSACT",)),
        Column("cpa_prefixes", _text(_oecd_product), follows="product_code"),
        Column("nace_prefixes", _text(_oecd_user), follows="user_code"),
        Column("origin", _ORIGIN, aliases=("FLOW",)),
        Column("unit", kinds.TEXT, True, ("MEASURE",), prefers_aliases=True),
        Column("amount", kinds.NUMBER, True, ("Value",), may_be_empty=True),
    ),
    prices="if(starts_with(product_code, 'BP'), 'basic', 'purchasers')",
)
EUROSTAT = _table(
    "eurostat_use_table",
    "Monetary use table of Eurostat",
    (
        Column("country", kinds.CountryKind(_eurostat_country), True, ("geo",), True),
        Column("year", kinds.YEAR, True, ("TIME_PERIOD", "time")),
        Column("product_code", _text(_code), True, ("prd_ava", "prod_na")),
        Column("user_code", _text(_code), True, ("ind_use", "induse")),
        Column(
            "cpa_prefixes",
            _text(lambda text: nace.product(text) if text.startswith("CPA_") else None),
            follows="product_code",
        ),
        Column("nace_prefixes", _text(lambda x: _or_none(nace.user, x)), follows="user_code"),
        Column("origin", _text(lambda text: _ORIGIN.parse(_code(text))), True, ("stk_flow",)),
        Column("unit", _text(_code)),
        Column("dataset", kinds.TEXT, aliases=("DATAFLOW", "STRUCTURE_ID")),
        Column(
            "amount",
            kinds.NumberKind(parse=_flagged_amount),
            True,
            ("OBS_VALUE", "value", "values"),
            may_be_empty=True,
        ),
    ),
    prices="if(regexp_matches(coalesce(dataset, file), '(?i)p1610'), 'basic', 'purchasers')",
    rules=(
        Rule(
            "not regexp_matches(coalesce(dataset, file), '(?i)p16(10|[^0-9])')",
            "it is not named as naio_10_cp16 or naio_10_cp1610, which are the use tables. Keep "
            "the column DATAFLOW of one of them, or put its code in the file's name.",
        ),
    ),
)
PLAIN = _table(
    "user_use_table",
    "Monetary use table",
    (
        Column("country", kinds.COUNTRY, True, ("region",)),
        Column("year", kinds.YEAR, True),
        Column("cpa", _text(str), True, ("cpa_code", "product", "product_code")),
        Column("nace", _text(str), True, _USER_NAMES),
        Column("cpa_code", _text(nace.product), follows="cpa"),
        Column("nace_code", _text(nace.user), follows="nace"),
        Column("amount", kinds.NUMBER, True, ("value", "value_meur", "use"), may_be_empty=True),
        Column("prices", _PRICES, aliases=("valuation",)),
        Column("origin", _ORIGIN),
        Column("unit", kinds.TEXT, aliases=("currency",)),
        Column("flow_type", kinds.TEXT, aliases=_FLOW_NAMES),
    ),
    prices="coalesce(prices, 'basic')",
    rules=(
        Rule(
            "unit != (select min(unit) from rows as others where others.country = rows.country "
            "and others.year = rows.year)",
            "its unit differs from that of the table's other rows. Give all in one unit.",
        ),
    ),
    rows="""(
        select *, cpa as product_code, nace as user_code, cpa_code as cpa_prefixes,
            nace_code as nace_prefixes
        from rows where coalesce(regexp_matches(flow_type, '(?i)use|demand|consumption'), true)
    )""",
)


def _has_column(file: InputFile, *keys: str) -> bool:
    rows = (row for sheet in file.sheets[:1] for row in header_keys(sheet))
    return any(key in row for row in rows for key in keys)


def _is_monetary(file: InputFile) -> bool:
    if ons_use_tables.recognise(file):
        return True
    # A physical table has the plain table's columns, and a type of flow.
    is_physical = _has_column(file, "flowtype", *_FLOW_NAMES) and not _has_column(file, "cpa")
    return any(
        not find_header(table, sheet, header_keys(sheet)).missing
        for sheet in file.sheets[:1]
        for table in (OECD, EUROSTAT, PLAIN)
        if table is OECD or not is_physical
    ) and not _has_column(file, "tonnes")


def _refuse_misplaced(file: InputFile, context: Context) -> NoReturn:
    file.fail(
        "it is a use table in money, and exiobase/ holds physical tables. Move it to supply_use/."
    )


LAYOUTS = [
    OECD,
    EUROSTAT,
    PLAIN,
    Layout(
        "eurostat_supply_table",
        "supply_use",
        "Monetary supply table of Eurostat",
        ("supply_use",),
        lambda file: _has_column(file, "prdamo"),
    ),
    Layout("misplaced_use_table", "supply_use", "", ("exiobase",), _is_monetary, _refuse_misplaced),
]
