"""The cells of an xlsx workbook whose formula gave no value. Calamine reads them as empty."""

import html
import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

FAILED = re.compile(
    rb'<c r="([A-Z]+)([0-9]+)"(?:'
    rb'[^>]* t="e"[^>]*(?<!/)>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?<v>([^<]+)</v>'
    # A script stores a formula without its result. A formula that gives "" has the type str.
    rb'|(?![^>]* t="str")[^>]*(?<!/)><f[^>]*>([^<]*)</f>(?:<v ?/>|<v></v>)?</c>)'
)


def failed_cells(archive: zipfile.ZipFile, sheet_name: str) -> Iterator[tuple[int, int, str]]:
    """The index of the row and of the column, and the error or the formula."""
    member = _member(archive, sheet_name)
    content = archive.read(member) if member in archive.namelist() else b""
    if b't="e"' not in content and b"</f>" not in content:
        return
    for letters, row, error, formula in FAILED.findall(content):
        column = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
        text = (error or b"=" + formula).decode(errors="replace")
        yield int(row) - 1, column - 1, html.unescape(text)


def _member(archive: zipfile.ZipFile, sheet_name: str) -> str:
    parts = ("xl/workbook.xml", "xl/_rels/workbook.xml.rels")
    if not set(parts) <= set(archive.namelist()):
        return ""
    book, links = (ElementTree.fromstring(archive.read(part)) for part in parts)
    ids = [
        value
        for sheet in book.iterfind("{*}sheets/{*}sheet")
        for key, value in sheet.items()
        if sheet.get("name") == sheet_name and key.endswith("}id")
    ]
    target = next((link.get("Target", "") for link in links if link.get("Id") in ids), "")
    return target[1:] if target.startswith("/") else f"xl/{target}"
