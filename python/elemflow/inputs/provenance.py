"""Data that says of itself that it is made up or estimated, so that results can say so too."""

import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path, PurePosixPath

from python_calamine import CalamineError, CalamineWorkbook

# The graver comes first.
CAVEATS = {
    "made_up": re.compile(r"\bmade[ _-]up\s+data\b", re.I),
    "estimated": re.compile(r"\b(test|estimated)\s+data\b", re.I),
}
MADE_UP_NAME = re.compile(r"(?<![a-z])made_up(?![a-z])", re.I)
NOTE_NAME = re.compile(r"(read[ _-]?me|sources?|notes?)(\.md|\.txt)?", re.I)
# Only a note's opening counts: further down, the words may be about something else.
OPENING_CHARACTERS = 400


def find_caveats(data_dir: Path, file_names: Iterable[str]) -> list[str | None]:
    """For each file `made_up`, `estimated` or None, by what its name and its folders state."""

    @cache
    def stated_in(folder: PurePosixPath) -> str:
        if not (data_dir / folder).is_dir():
            return ""
        return "\n".join(map(_opening, sorted((data_dir / folder).iterdir())))

    def caveat(name: str) -> str | None:
        if MADE_UP_NAME.search(name):
            return "made_up"
        text = "\n".join(map(stated_in, PurePosixPath(name).parents))
        return next((kind for kind, words in CAVEATS.items() if words.search(text)), None)

    return [caveat(name) for name in file_names]


def _opening(path: Path) -> str:
    """The start of a note, or of a workbook's `intro` sheet, which EXIOBASE's layout has."""
    try:
        if NOTE_NAME.fullmatch(path.name) and path.is_file():
            with path.open(encoding="utf-8", errors="replace") as file:
                return file.read(OPENING_CHARACTERS)
        if path.suffix.lower() == ".xlsx" and path.parent.name.lower() == "exiobase":
            with CalamineWorkbook.from_path(path) as workbook:
                rows = workbook.get_sheet_by_name("intro").to_python(nrows=5)
            return " ".join(str(cell) for row in rows for cell in row)[:OPENING_CHARACTERS]
    except (OSError, CalamineError):
        # Reading the data reports a damaged file; most workbooks simply have no such sheet.
        pass
    return ""
