"""Prodcom's statistics, with a row for each indicator or for each code."""

import re
from dataclasses import replace

import pyarrow as pa

from elemflow.inputs.sources import eurostat
from elemflow.inputs.sources.eurostat import dimension
from elemflow.inputs.tables import Column, Rule, Table
from elemflow.inputs.tables.crosstabs import unfold
from elemflow.inputs.values import kinds, units
from elemflow.inputs.values.countries import Countries, name_key
from elemflow.inputs.values.numbers import CellError, parse_number

# The code of each indicator, its column in `stg_prodcom`, and its labels.
INDICATORS = {
    "PRODQNT": ("quantity", "production quantity", "sold production quantity", "sold volume"),
    "PRODVAL": ("value_eur", "production value", "sold production value", "prod_value_eur"),
    "EXPQNT": ("export_quantity", "exported quantity", "exports quantity", "exp_quantity"),
    "EXPVAL": ("export_value_eur", "exported value", "export value", "exp_value"),
    "IMPQNT": ("import_quantity", "imported quantity", "imports quantity", "imp_quantity"),
    "IMPVAL": ("import_value_eur", "imported value", "import value", "imp_value"),
    "QNTUNIT": ("unit", "quantity unit"),
    "PQNTFLAG": ("flag", "production quantity flag", "sold production quantity flag"),
    "PVALFLAG": ("value_flag", "production value flag", "sold production value flag"),
}
_INDICATOR_OF = {
    name_key(word): code for code, words in INDICATORS.items() for word in (code, *words)
} | {"prodquantity": "PRODQNT"}
CELL = re.compile(r"(.*?)[\s:(]*((?<![A-Z])[CEUR]{1,2})?\)?", re.I | re.S)
FLAG_WORDS = {"confidential": "C", "1": "C", "true": "C", "estimated": "E", "estimate": "E"}


def indicator(text: str) -> str:
    """Only sold production and trade are used."""
    key = name_key(text.partition(":")[0])
    if "base" in key:
        return "ROUNDING"
    if key.startswith(("own", "sub", "sc", "total", "actual", "aprod", "apqnt")):
        return "UNUSED"
    if key not in _INDICATOR_OF:
        raise CellError(f"is not known. Use one of: {', '.join(INDICATORS)}.")
    return _INDICATOR_OF[key]


def flag(text: str) -> str:
    """C for confidential, U for unreliable, E for estimated, - for not applicable."""
    letters = text.strip(": ()")
    if text == "-" or re.fullmatch("[CEUR]{1,2}", letters.upper()):
        return letters.upper()
    return FLAG_WORDS.get(letters.lower(), "")


def _country(text: str, countries: Countries) -> str:
    return kinds.strict_country(text.partition(":")[0], countries, "eurostat")


def _year(text: str) -> int:
    return kinds.year(re.sub(r"^([0-9]{4}): ?[0-9]{4}$", r"\1", text))


def _mark(text: str) -> str | None:
    """The flag that stands in or beside a number."""
    match = CELL.fullmatch(text)
    return "-" if text == "-" else match[2].upper() if match and match[2] else None


def _amount(text: str, decimal_mark: str | None) -> float | None:
    match = CELL.fullmatch(text)
    return parse_number(match[1] if match else text, decimal_mark)


def _amount_or_none(text: str, decimal_mark: str | None) -> float | None:
    is_amount = re.match(r"-?[0-9]", text) and not re.search(r"[ _][a-z/]{3}|kwh|kg", text, re.I)
    return _amount(text, decimal_mark) if is_amount else None


COUNTRY = kinds.CountryKind(_country)
UNIT = kinds.Kind(pa.string(), units.prodcom_unit)
FLAG = kinds.Kind(pa.string(), flag, kinds.ONLY_EMPTY)
MARK = kinds.Kind(pa.string(), _mark, kinds.ONLY_EMPTY, skips=r"^[0-9.,]+$")
AMOUNT = kinds.NumberKind(parse=_amount)
_KEYS = (
    Column(
        "country",
        COUNTRY,
        True,
        (*dimension("reporter", "DECL"), "declarant", "geo", "region", "DECL_LABEL", "DECL_LAB"),
    ),
    Column("year", kinds.Kind(pa.int32(), _year), True, eurostat.PERIOD_NAMES),
)
_COVERAGE = "select country, year from rows"

LONG = Table(
    name="prodcom_long",
    source="prodcom",
    title="Prodcom, a row for each indicator",
    folders=("prodcom",),
    columns=(
        *_KEYS,
        Column("prodcom_code", kinds.PRODCOM_CODE, True, dimension("PRCCODE", "product")),
        Column("indicator", kinds.Kind(pa.string(), indicator), True, dimension("indicators")),
        # One column holds amounts, units and flags.
        Column("amount", kinds.NumberKind(parse=_amount_or_none), True, eurostat.VALUE_NAMES, True),
        Column("word", kinds.TEXT, follows="amount"),
        Column("unit", replace(UNIT, skips=r"^([0-9]{5,}|[0-9.,]*[.,][0-9]+)$"), follows="amount"),
        Column("flag", FLAG, aliases=("OBS_FLAG", "Flag and Footnotes", "flags")),
        Column("stated_unit", UNIT, aliases=("unit", "QNTUNIT")),
        Column("confidentiality", FLAG, aliases=("CONF_STATUS",)),
        eurostat.RELEASE,
        eurostat.DATASET,
    ),
    rules=(
        Rule(
            """indicator[-3:] in ('QNT', 'VAL') and amount is null
            and not regexp_full_match(word, '(?i)[-:() ]*([CEUR]{1,2}|NA)?[)]?')""",
            "the value is neither a number nor a flag. Correct it, or download the file again.",
        ),
        Rule(
            "indicator = 'UNUSED'",
            "indicators other than sold production and trade are not used.",
            "indicator_not_used",
        ),
    ),
    coverage=f"{_COVERAGE} where indicator[1] = 'P'",
    unfold=unfold,
    is_published=True,
    is_found_anywhere=True,
)

_AMOUNTS = {code: words for code, words in INDICATORS.items() if code[-3:] in ("QNT", "VAL")}
WIDE = Table(
    name="prodcom_table",
    source="prodcom",
    title="Prodcom, a row for each code",
    folders=("prodcom",),
    columns=(
        *_KEYS,
        Column("prodcom_code", kinds.PRODCOM_CODE, True, ("PRCCODE", "prodcom", "product")),
        *(Column(name, AMOUNT, aliases=(code, *rest)) for code, (name, *rest) in _AMOUNTS.items()),
        Column("quantity_mark", MARK, follows="quantity"),
        Column("value_mark", MARK, follows="value_eur"),
        Column("unit", UNIT, aliases=("QNTUNIT", "quantity unit")),
        Column("flag", FLAG, aliases=("PQNTFLAG",)),
        Column("value_flag", FLAG, aliases=("PVALFLAG",)),
    ),
    one_of=(("quantity", "value_eur"),),
    coverage=_COVERAGE,
    is_published=True,
    is_found_anywhere=True,
)

LAYOUTS = [LONG, WIDE]
