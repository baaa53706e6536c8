"""The files of a data folder, with the members of archives listed as files of their own."""

import os
import re
import zipfile
from functools import cached_property
from pathlib import Path, PurePosixPath
from typing import NoReturn

from elemflow.errors import InputError
from elemflow.inputs.formats import limits
from elemflow.inputs.formats.delimited import SAMPLE_BYTES, open_text
from elemflow.inputs.formats.json_records import RECORDS, JsonSheet
from elemflow.inputs.formats.sheets import Sheet
from elemflow.inputs.formats.stored import DAMAGE, StoredFile, damage_message, too_large_message
from elemflow.inputs.formats.workbooks import WORKBOOK_SIGNATURES, open_workbook

NOTE_SUFFIXES = {".md", ".rst", ".pdf", ".doc", ".docx", ".odt", ".rtf", ".bib", ".url", ".log"}
NOTE_SUFFIXES |= {".png", ".jpg", ".jpeg", ".svg", ".py", ".r", ".ipynb", ".sh", ".sha256", ".md5"}
NOTE_NAMES = re.compile(
    r"(.*[ _-])?(read[ _-]?me|licen[cs]e|notes?|citation|changelog)([ _-].*)?|sources?|todo", re.I
)
SYSTEM_NAMES = {"__macosx", "thumbs.db", "desktop.ini"}
WORKBOOK_MEMBERS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}


class InputFile(StoredFile):
    """A stored file, and the sheets that its content holds."""

    @cached_property
    def sheets(self) -> list[Sheet]:
        """The sheets of a workbook, or a text file as one sheet."""
        return open_sheets(self)


def find_files(data_dir: Path) -> list[InputFile]:
    """Every data file, in the order of names. Notes and hidden files are passed over."""
    files: list[InputFile] = []
    seen: set[Path] = set()
    for folder, folders, names in os.walk(data_dir, followlinks=True, onerror=_unreadable_folder):
        real = Path(folder).resolve()
        folders[:] = [] if real in seen else sorted(n for n in folders if not _is_hidden(n))
        for name in names if real not in seen else ():
            path = Path(folder, name)
            relative = path.relative_to(data_dir).as_posix()
            # A name that is not valid UTF-8 could not be stored in the result.
            relative = relative.encode(errors="surrogateescape").decode(errors="replace")
            if not _is_passed_over(relative):
                files.extend(_with_members(InputFile(relative, path)))
        seen.add(real)
    return sorted(files, key=lambda file: file.name)


def _with_members(file: InputFile) -> list[InputFile]:
    if not file.path.is_file():
        file.fail("this is a broken link or not a regular file. Restore or remove it.")
    if file.path.stat().st_size > limits.MAX_FILE_BYTES:
        file.fail(too_large_message("it holds", limits.MAX_FILE_BYTES))
    try:
        with file.path.open("rb") as stream:
            if stream.read(4) not in (b"PK\x03\x04", b"PK\x05\x06"):
                return [file]
            members = [info for info in zipfile.ZipFile(stream).infolist() if not info.is_dir()]
    except DAMAGE as error:
        file.fail(damage_message(error))
    if WORKBOOK_MEMBERS & {info.filename for info in members}:
        return [file]
    if len(members) > limits.MAX_ARCHIVE_MEMBERS:
        file.fail(f"it holds over {limits.MAX_ARCHIVE_MEMBERS:,} files. Unpack those you need.")
    if sum(info.file_size for info in members) > limits.MAX_UNPACKED_ARCHIVE_BYTES:
        file.fail(too_large_message("it unpacks to", limits.MAX_UNPACKED_ARCHIVE_BYTES))
    if any(info.file_size > limits.MAX_UNPACKED_FILE_BYTES for info in members):
        file.fail(too_large_message("a file in it unpacks to", limits.MAX_UNPACKED_FILE_BYTES))
    if any(info.flag_bits & 1 for info in members):
        file.fail("it is protected by a password. Unpack it yourself.")
    return [
        InputFile(f"{file.name}/{info.filename}", file.path, info.filename)
        for info in members
        if not _is_passed_over(info.filename)
    ]


def _is_hidden(name: str) -> bool:
    return name.startswith((".", "~$")) or name.lower() in SYSTEM_NAMES


def _is_passed_over(name: str) -> bool:
    path = PurePosixPath(name)
    suffix = path.suffix.lower()
    return (
        any(_is_hidden(part) for part in path.parts if part != "..")
        or suffix in NOTE_SUFFIXES
        or (suffix in ("", ".txt", ".html", ".cff") and bool(NOTE_NAMES.fullmatch(path.stem)))
    )


def _unreadable_folder(error: OSError) -> NoReturn:
    raise InputError(f"Cannot read the folder {error.filename}: {error.strerror}.")


def open_sheets(file: StoredFile) -> list[Sheet]:
    with file.open() as stream:
        sample = stream.read(SAMPLE_BYTES)
    if RECORDS.match(sample[:4096]):
        return [JsonSheet(file)]
    return (
        open_workbook(file) if sample.startswith(WORKBOOK_SIGNATURES) else open_text(file, sample)
    )
