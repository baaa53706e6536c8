"""What calamine does not tell of a workbook: failed formulas, number formats and stray cells."""

import html
import io
import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

from elemflow.inputs.formats import limits

FAILED = re.compile(
    rb'<c r="([A-Z]+)([0-9]+)"(?:'
    rb'[^>]* t="e"[^>]*(?<!/)>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?<v>([^<]+)</v>'
    # A script stores a formula without its result. A formula that gives "" has the type str.
    rb'|(?![^>]* t="str")[^>]*(?<!/)><f[^>]*>([^<]*)</f>(?:<v ?/>|<v></v>)?</c>)'
)
FILLED = re.compile(
    rb'<((?:\w+:)?c)\s(?=[^>]*?\br="([A-Z]+)([0-9]+)")[^>]*(?<!/)>(?!</).*?</\1>', re.S
)
STYLED = re.compile(rb'<(?:\w+:)?c\s(?=[^>]*?\br="([A-Z]+)([0-9]+)")[^>]*?\bs="([0-9]+)"')
# Excel's own percent formats. In a custom one, a quoted or escaped % does not scale the number.
PERCENT_FORMAT_IDS = ("9", "10")
LITERAL = re.compile(r'"[^"]*"|\\.')
# By the indices of row and column: a text after the number, or that it is shown times 100.
ShownUnits = dict[tuple[int, int], str]
PERCENTAGE = "percentage"
STRAY_GAP_COLUMNS = 100
ODS_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
ODS_VALUE_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"


class SparseSheetError(ValueError):
    """A sheet's few cells lie so far apart that the area between them would fill the memory."""


def _column_index(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters))) - 1


def _refuse_sparse(name: str, rows: int, columns: int, filled: int) -> None:
    if rows * columns > max(limits.MAX_SPARSE_CELLS, filled / limits.MIN_FILLED_SHARE):
        raise SparseSheetError(
            f"the sheet {name!r} reaches to row {rows:,} and column {columns:,}, but is nearly "
            f"empty. The limit is {limits.MAX_SPARSE_CELLS:,} cells. Delete the stray cells far "
            "from the table, or save the table as CSV."
        )


def without_stray_cells(
    archive: zipfile.ZipFile, sheet_name: str
) -> tuple[io.BytesIO, list[str]] | None:
    """A copy of the workbook and the cells that it lacks, or None if the sheet is compact."""
    member = _member(archive, sheet_name)
    content = archive.read(member) if member in archive.namelist() else b""
    last_row = max(map(int, set(re.findall(rb'row r="([0-9]+)"', content))), default=1 << 20)
    last_column = max(map(_column_index, set(re.findall(rb' r="([A-Z]+)', content))), default=0)
    if last_row * (last_column + 1) <= limits.MAX_SPARSE_CELLS:
        return None
    cells = [(int(cell[3]), _column_index(cell[2])) for cell in FILLED.finditer(content)]
    columns = sorted({column for _, column in cells})
    gaps = (a for a, b in zip(columns, columns[1:], strict=False) if b - a > STRAY_GAP_COLUMNS)
    edge = next(gaps, max(columns, default=0))
    rows = [row for row, column in cells if column <= edge]
    _refuse_sparse(sheet_name, max(rows, default=0), edge + 1, len(rows))
    if len(rows) == len(cells):
        return None
    strays = []

    def kept(cell: re.Match[bytes]) -> bytes:
        if _column_index(cell[2]) <= edge:
            return cell[0]
        strays.append((cell[2] + cell[3]).decode())
        return b""

    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as target:
        for name in archive.namelist():
            part = FILLED.sub(kept, content) if name == member else archive.read(name)
            target.writestr(name, part)
    copy.seek(0)
    return copy, strays


def shown_units(archive: zipfile.ZipFile, sheet_name: str) -> ShownUnits | None:
    """What the number formats of an xlsx sheet add to its cells; None for other formats."""
    member = _member(archive, sheet_name)
    if member not in archive.namelist():
        return None
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    formats: dict[str | None, str] = dict.fromkeys(PERCENT_FORMAT_IDS, PERCENTAGE)
    for each in styles.iterfind("{*}numFmts/{*}numFmt"):
        code = each.get("formatCode", "").partition(";")[0]
        literal = re.sub(r'["\\]', "", "".join(LITERAL.findall(code))).strip()
        formats[each.get("numFmtId")] = PERCENTAGE if "%" in LITERAL.sub("", code) else literal
    used = [formats.get(style.get("numFmtId")) for style in styles.iterfind("{*}cellXfs/{*}xf")]
    units = {index: unit for index, unit in enumerate(used) if unit}
    return {
        (int(row) - 1, _column_index(at)): units[int(style)]
        for at, row, style in (STYLED.findall(archive.read(member)) if units else ())
        if int(style) in units
    }


def ods_shown_units(archive: zipfile.ZipFile) -> dict[str, ShownUnits]:
    """Percentages only, by sheet. Refuses a sparse sheet, as calamine loads all at once."""
    found: dict[str, ShownUnits] = {}
    percent: set[tuple[int, int]] = set()
    row = last_row = last_column = filled = 0
    with archive.open("content.xml") as stream:
        for _, node in ElementTree.iterparse(stream):
            if node.tag == f"{ODS_TABLE}table-row":
                height, column = int(node.get(f"{ODS_TABLE}number-rows-repeated", 1)), 0
                for cell in node:
                    width = int(cell.get(f"{ODS_TABLE}number-columns-repeated", 1))
                    if kind := cell.get(ODS_VALUE_TYPE):
                        last_row, last_column = row + height, max(last_column, column + width)
                        filled += 1
                    if kind == "percentage" and width * height <= limits.MAX_COLUMNS:
                        percent |= {
                            (row + i, column + j) for i in range(height) for j in range(width)
                        }
                    column += width
                row += height
                node.clear()
            elif node.tag == f"{ODS_TABLE}table":
                name = node.get(f"{ODS_TABLE}name", "")
                _refuse_sparse(name, last_row, last_column, filled)
                found[name], percent = dict.fromkeys(percent, PERCENTAGE), set()
                row = last_row = last_column = filled = 0
    return found


def check_xlsb_extents(archive: zipfile.ZipFile) -> None:
    """Each sheet states its extent near its start, and a filled cell takes over ten bytes."""
    for info in archive.infolist():
        if re.fullmatch(r"xl/worksheets/[^/]+\.bin", info.filename):
            with archive.open(info) as stream:
                extent = re.search(rb"\x94\x01\x10.{4}(.{4}).{4}(.{4})", stream.read(4096), re.S)
            if extent:
                rows, columns = (int.from_bytes(end, "little") + 1 for end in extent.groups())
                _refuse_sparse(info.filename, rows, columns, info.file_size // 10)


def failed_cells(archive: zipfile.ZipFile, sheet_name: str) -> Iterator[tuple[int, int, str]]:
    """The index of the row and of the column, and the error or the formula."""
    member = _member(archive, sheet_name)
    content = archive.read(member) if member in archive.namelist() else b""
    if b't="e"' not in content and b"</f>" not in content:
        return
    for letters, row, error, formula in FAILED.findall(content):
        text = (error or b"=" + formula).decode(errors="replace")
        yield int(row) - 1, _column_index(letters), html.unescape(text)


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
