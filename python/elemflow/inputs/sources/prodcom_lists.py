"""Eurostat's Prodcom list, and its tables from Prodcom to the Combined Nomenclature (CN)."""

import re
from collections.abc import Iterator, Sequence

import pyarrow as pa

from elemflow.inputs.formats.sheets import Batch, Sheet
from elemflow.inputs.sources.prodcom import UNIT
from elemflow.inputs.tables import Column, Table
from elemflow.inputs.values import codes, kinds

FOLDERS = ("prodcom", "concordances")


def _listed_code(text: str) -> str | None:
    """The list also has rows for the classes above its codes."""
    return codes.prodcom_code(text) if len(re.sub(r"[. ]", "", text)) > 6 else None


def _cn_prefix(text: str) -> str:
    return codes.tariff_code(re.sub(r"^ex ?|(?<=[0-9]) ?[a-z]$", "", text))[:6]


class _Renamed(Sheet):
    """A sheet under another header."""

    def __init__(self, sheet: Sheet, head: list[list[str]]) -> None:
        super().__init__(sheet.file, sheet.name, sheet.label)
        self.original, self.head = sheet, head

    def batches(self, header: int, columns: Sequence[int], is_strict: bool) -> Iterator[Batch]:
        return self.original.batches(header, columns, is_strict)


def _under_title(sheet: Sheet) -> Sheet | None:
    """`Source,Target` under a title such as `CN 2008 - PRODCOM 2008`, which says which is which."""
    head = sheet.head
    title = TITLE.fullmatch(head[0][0]) if len(head) > 1 and head[0] else None
    if not title or head[1][:2] != ["Source", "Target"]:
        return None
    names = [f"{title[1]} {title[2]}", f"{title[3]} {title[4]}"]
    return _Renamed(sheet, [[], names, *head[2:]])


PRODUCTION_TYPE = Column(
    "production_type", kinds.Kind(pa.string(), lambda text: text[0].upper()), aliases=("PRODTYPE",)
)
# Eurostat's tables are headed anew in most years, some with the year in the header.
YEARS = range(1993, 2041)
PRODCOM_NAMES = ("PRCCODE", "prodcom", "PRODCOM codes", "PC8")
PRODCOM_NAMES_WITH_YEAR = tuple(f"{name} {year}" for name in ("PRODCOM", "PRC") for year in YEARS)
CN_NAMES = ("CN", "CN8", "CN codes", "Combined Nomenclature", "Commodity code")
TITLE = re.compile(r"(CN|PRODCOM) ([0-9]{4}) ?- ?(CN|PRODCOM) ([0-9]{4})", re.I)
LIST_YEAR = Column("year", kinds.YEAR, aliases=("list_year",), is_in_file_name=True)

LAYOUTS = [
    Table(
        name="prodcom_list",
        source="prodcom",
        title="Prodcom list",
        folders=FOLDERS,
        columns=(
            Column(
                "prodcom_code",
                kinds.Kind(pa.string(), _listed_code),
                True,
                ("code", "PRCCODE"),
                may_be_empty=True,
            ),
            Column(
                "hs_prefixes",
                kinds.Kind(pa.list_(pa.string()), codes.prodcom_references),
                True,
                ("References to HS/CN", "Reference to HS/CN", "HS/CN reference"),
                may_be_empty=True,
            ),
            Column("unit", UNIT),
            PRODUCTION_TYPE,
            LIST_YEAR,
        ),
        is_published=True,
        is_found_anywhere=True,
    ),
    Table(
        name="prodcom_cn",
        source="concordances",
        title="Prodcom to CN",
        folders=FOLDERS,
        columns=(
            Column(
                "prodcom_code",
                kinds.PRODCOM_CODE,
                True,
                (*PRODCOM_NAMES, *PRODCOM_NAMES_WITH_YEAR),
                True,
            ),
            Column(
                "cn_code",
                kinds.Kind(pa.string(), _cn_prefix),
                True,
                (*CN_NAMES, *(f"CN {year}" for year in YEARS)),
                True,
            ),
            PRODUCTION_TYPE,
            LIST_YEAR,
        ),
        relation="prodcom_list",
        select="""
            select * exclude (cn_code), if(cn_code is null, null, [cn_code]) as hs_prefixes
            from rows
        """,
        unfold=_under_title,
        is_published=True,
        is_found_anywhere=True,
    ),
]
