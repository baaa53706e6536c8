"""Lists of codes and labels that come with the data. They are recognised, but not needed."""

import re

from elemflow.inputs import kinds
from elemflow.inputs.files import InputFile
from elemflow.inputs.layouts import Layout
from elemflow.inputs.tables import Column, Table, header_key

FOLDERS = ("baci", "comtrade", "concordances", "exiobase", "prodcom")


def _is_comtrade_list(file: InputFile) -> bool:
    with file.open() as stream:
        start = stream.read(4096)
    return bool(re.match(rb'(?s)\W*\{.*"results"\s*:\s*\[\s*\{\s*"id"', start))


def _is_exiobase_labels(file: InputFile) -> bool:
    """Rows of letter codes such as C_COPP, among text alone."""
    for sheet in file.sheets:
        rows = [row for row in sheet.head if any(re.fullmatch("[ACFI]_[A-Z]{4}", c) for c in row)]
        header = {header_key(cell) for row in sheet.head[:3] for cell in row}
        has_data = any(
            re.fullmatch(r"[0-9. ]{4,}|[0-9]*[.,][0-9]+", c) for row in rows for c in row
        )
        if len(rows) > 4 and not has_data and not header & {"hscode", "amount", "tonnes", "value"}:
            return True
    return False


LAYOUTS = [
    Table(
        name="code_list",
        source="concordances",
        title="List of codes and names",
        folders=FOLDERS,
        columns=(
            Column("code", kinds.TEXT, True),
            Column("description", kinds.TEXT, True, ("shortdescription", "name")),
        ),
        is_needed=False,
        is_found_anywhere=True,
    ),
    Layout(
        name="comtrade_code_list",
        source="concordances",
        title="Comtrade list of codes",
        folders=FOLDERS,
        recognise=_is_comtrade_list,
    ),
    Layout(
        name="exiobase_labels",
        source="exiobase",
        title="EXIOBASE labels",
        folders=("exiobase", "concordances"),
        recognise=_is_exiobase_labels,
    ),
]
