"""Lists of codes and labels that come with the data. They are recognised, but not needed."""

import re

from elemflow.inputs.formats.files import InputFile
from elemflow.inputs.tables import Column, Table
from elemflow.inputs.tables.layouts import Layout
from elemflow.inputs.values import kinds

FOLDERS = ("baci", "comext", "comtrade", "concordances", "exiobase", "prodcom")


def _listed(name: str, title: str, required: tuple[str, ...], others: tuple[str, ...]) -> Table:
    """Only a header of nothing but these names is such a list, so that no data passes for one."""
    columns = [Column(header, kinds.TEXT, header in required) for header in (*required, *others)]
    return Table(
        name=name,
        source="concordances",
        title=title,
        folders=FOLDERS,
        columns=tuple(columns),
        one_of=(others,),
        is_needed=False,
    )


def _starts_with(file: InputFile, pattern: bytes) -> bool:
    with file.open() as stream:
        return bool(re.match(pattern, stream.read(4096), re.S))


def _is_exiobase_labels(file: InputFile) -> bool:
    """Rows with letter codes such as C_COPP, and without a number."""
    if file.base_name.startswith("Classifications_v_3_"):
        return True
    for sheet in file.sheets:
        if len(next(sheet.rows(), [])) > 30:
            return False
        rows = [row for row in sheet.head if any(re.fullmatch("[ACFI]_[A-Z]{4}", c) for c in row)]
        has_numbers = any(re.fullmatch(r"-?[0-9][0-9., ]*", cell) for row in rows for cell in row)
        if len(rows) > 4 and (not has_numbers or file.base_name.startswith("Classifications")):
            return True
    return False


_LABELS = ("description", "shortdescription", "name", "unit", "numeric_code", "iso2", "iso3")
_UNU = ("cn", "pcc", "hs6", "year", "country", "averageweight", "description", "eu6pv", "eu10pv")
LAYOUTS = [
    _listed("code_list", "List of codes and names", ("code",), (*_LABELS, "iso_numeric")),
    _listed(
        "unu_keys",
        "Table of UNU keys",
        ("unu_key",),
        (*_UNU, "unu_key_description", "hs_description"),
    ),
    _listed(
        "unused_weights",
        "Weights of electrical goods (used only in factors/)",
        ("averageweight", "year"),
        ("cn", "pcc"),
    ),
    _listed("baci_zeros", "BACI zero flows", ("t", "i", "j"), ("ztf1", "ztf2")),
    _listed("cn_changes", "Changes of CN codes", ("origin code", "destination code"), ("period",)),
    _listed(
        "prodcom_names",
        "Names of Prodcom codes",
        ("prodcom code", "prodcom description"),
        ("year", "prodcom unit"),
    ),
    _listed(
        "cn_names",
        "Names of CN codes",
        ("commodity code", "commodity description"),
        ("year", "commodity unit"),
    ),
    _listed("cn_units", "Supplementary units of the CN", ("cn",), ("unit",)),
    Layout(
        name="comtrade_code_list",
        source="concordances",
        title="Comtrade list of codes",
        folders=FOLDERS,
        recognise=lambda file: _starts_with(file, rb'\W*\{.*"results"\s*:\s*\[\s*\{\s*"id"'),
    ),
    Layout(
        name="hs_to_cpc",
        source="concordances",
        title="UNSD table between the HS and CPC",
        folders=("concordances",),
        recognise=lambda file: _starts_with(
            file, rb'(?:[^\n]*\n)?(?:"?[0-9.]{5,7}"?,"?[01]"?,"?[0-9.]{5,7}"?,"?[01]"?\s+){2}'
        ),
    ),
    Layout(
        name="hs_to_cpa",
        source="concordances",
        title="Eurostat's table from the HS or CN to CPA",
        folders=("concordances",),
        recognise=lambda file: _starts_with(
            file, rb'\W*(?:HS|CN) ?[0-9]{4}"?[,;]"?CPA ?[0-9.]{3,4}"?[\r\n]'
        ),
    ),
    Layout(
        name="exiobase_labels",
        source="exiobase",
        title="EXIOBASE labels",
        folders=("exiobase", "concordances"),
        recognise=_is_exiobase_labels,
    ),
]
