"""Eurostat's Prodcom list, and its tables from Prodcom to the Combined Nomenclature (CN)."""

import re

import pyarrow as pa

from elemflow.inputs import codes, kinds
from elemflow.inputs.sources.prodcom import UNIT
from elemflow.inputs.tables import Column, Table

FOLDERS = ("prodcom", "concordances")


def _listed_code(text: str) -> str | None:
    """The list also has rows for the classes above its codes."""
    return codes.prodcom_code(text) if len(re.sub(r"[. ]", "", text)) > 6 else None


def _cn_prefix(text: str) -> str:
    return codes.tariff_code(re.sub(r"^ex ?|(?<=[0-9]) ?[a-z]$", "", text))[:6]


PRODUCTION_TYPE = Column(
    "production_type", kinds.Kind(pa.string(), lambda text: text[0].upper()), aliases=("PRODTYPE",)
)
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
            Column("prodcom_code", kinds.PRODCOM_CODE, True, ("PRCCODE", "prodcom", "PC8"), True),
            Column("cn_code", kinds.Kind(pa.string(), _cn_prefix), True, ("CN", "CN8"), True),
            PRODUCTION_TYPE,
            LIST_YEAR,
        ),
        relation="prodcom_list",
        select="""
            select * exclude (cn_code), if(cn_code is null, null, [cn_code]) as hs_prefixes
            from rows
        """,
        is_published=True,
        is_found_anywhere=True,
    ),
]
