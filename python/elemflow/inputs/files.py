"""The files of a data folder, with the members of archives listed as files of their own."""

import gzip
import io
import os
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path, PurePosixPath
from typing import IO, Any, NoReturn

from elemflow.errors import InputError
from elemflow.inputs import limits
from elemflow.inputs.json_records import RECORDS, JsonSheet
from elemflow.inputs.sheets import Sheet, open_sheets

NOTE_SUFFIXES = {".md", ".rst", ".pdf", ".doc", ".docx", ".odt", ".rtf", ".bib", ".url", ".log"}
NOTE_SUFFIXES |= {".png", ".jpg", ".jpeg", ".svg", ".py", ".r", ".ipynb", ".sh", ".sha256", ".md5"}
NOTE_NAMES = re.compile(
    r"(.*[ _-])?(read[ _-]?me|licen[cs]e|notes?|citation|changelog)([ _-].*)?|sources?|todo", re.I
)
SYSTEM_NAMES = {"__macosx", "thumbs.db", "desktop.ini"}
WORKBOOK_MEMBERS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
DAMAGE = (OSError, EOFError, zipfile.BadZipFile, zlib.error, NotImplementedError)
BUFFER_BYTES = 1 << 20
NOT_CONTENT = bytes(b for b in range(128) if not chr(b).isalnum() and b not in b"\r\n")


@dataclass
class InputFile:
    """`name` is the path within the data folder; a member of an archive is `a.zip/b.csv`."""

    name: str
    path: Path
    member: str | None = None
    notes: dict[tuple[str, str], None] = field(default_factory=dict)

    @property
    def folder(self) -> str:
        return self.name.partition("/")[0].lower() if "/" in self.name else ""

    @property
    def base_name(self) -> str:
        return PurePosixPath(self.name).name

    @property
    def partitions(self) -> dict[str, str]:
        """What folders such as `country=GBR/year=2018` state."""
        pairs = (part.partition("=") for part in PurePosixPath(self.name).parts[:-1])
        return {key.strip().lower(): value.strip() for key, _, value in pairs if value}

    @property
    def stated_year(self) -> int | None:
        """The year in a `year=` folder, or else the first in the file's name."""
        text = self.partitions.get("year", self.base_name)
        match = re.search(r"(?<![0-9])(19[89]|20[0-9])[0-9](?![0-9])", text)
        return int(match[0]) if match else None

    @cached_property
    def sheets(self) -> list[Sheet]:
        """The sheets of a workbook, or a text file as one sheet."""
        with self.open() as stream:
            is_json = RECORDS.match(stream.read(4096))
        return [JsonSheet(self)] if is_json else open_sheets(self)

    @contextmanager
    def open(self, *, is_text: bool = False) -> Iterator[IO[bytes]]:
        """The unpacked bytes. Damage and excess become errors that name the file."""
        with ExitStack() as stack:
            try:
                stream: Any = stack.enter_context(self.path.open("rb"))
                if self.member is not None:
                    archive = stack.enter_context(zipfile.ZipFile(stream))
                    stream = stack.enter_context(archive.open(self.member))
                if stream.peek(2)[:2] == b"\x1f\x8b":
                    stream = stack.enter_context(gzip.GzipFile(fileobj=stream))
            except DAMAGE as error:
                self.fail(_damage(error))
            yield io.BufferedReader(_Guarded(self, stream, is_text), BUFFER_BYTES)

    def fail(self, message: str, row: int | None = None) -> NoReturn:
        raise InputError(f"{self.name}{f', row {row}' if row else ''}: {message}") from None

    def note(self, issue: str, detail: str) -> None:
        """Record something guessed or passed over, for `data_issues` and `elemflow check`."""
        self.notes[issue, f"{self.name}: {detail}"] = None


class _Guarded(io.RawIOBase):
    """A stream that stops at the limits. A gzip file does not declare its size reliably."""

    def __init__(self, file: InputFile, stream: IO[bytes], is_text: bool) -> None:
        self.file, self.stream, self.is_text = file, stream, is_text
        self.total_bytes = self.line_bytes = self.blank_lines = 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        try:
            data = self.stream.read(min(len(buffer), BUFFER_BYTES))
        except DAMAGE as error:
            self.file.fail(_damage(error))
        self.total_bytes += len(data)
        if self.total_bytes > limits.MAX_UNPACKED_FILE_BYTES:
            self.file.fail(_too_large("it unpacks to", limits.MAX_UNPACKED_FILE_BYTES))
        end = data.rfind(b"\n")
        end = end if end >= 0 else data.rfind(b"\r")
        self.line_bytes = self.line_bytes + len(data) if end < 0 else len(data) - end
        if self.is_text and self.line_bytes > limits.MAX_LINE_BYTES:
            self.file.fail(
                f"a line is longer than the limit of {limits.MAX_LINE_BYTES:,} bytes. "
                "Check that this is a table with one row on each line."
            )
        self.blank_lines += _blank_lines(data) if self.is_text else 0
        if self.blank_lines > limits.MAX_BLANK_LINES:
            self.file.fail(
                f"it has more blank lines than the limit of {limits.MAX_BLANK_LINES:,}. "
                "Remove them."
            )
        buffer[: len(data)] = data
        return len(data)


def _blank_lines(block: bytes) -> int:
    """Lines without a letter or digit. They are counted only if the block ends in some."""

    def count(part: bytes) -> int:
        part = part.translate(None, NOT_CONTENT)
        return max(part.count(b"\n"), part.count(b"\r")) - len(part.split())

    return count(block) if count(block[-4096:]) > 1 else 0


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
        file.fail(_too_large("it holds", limits.MAX_FILE_BYTES))
    try:
        with file.path.open("rb") as stream:
            if stream.read(4) not in (b"PK\x03\x04", b"PK\x05\x06"):
                return [file]
            members = [info for info in zipfile.ZipFile(stream).infolist() if not info.is_dir()]
    except DAMAGE as error:
        file.fail(_damage(error))
    if WORKBOOK_MEMBERS & {info.filename for info in members}:
        return [file]
    if len(members) > limits.MAX_ARCHIVE_MEMBERS:
        file.fail(f"it holds over {limits.MAX_ARCHIVE_MEMBERS:,} files. Unpack those you need.")
    if sum(info.file_size for info in members) > limits.MAX_UNPACKED_ARCHIVE_BYTES:
        file.fail(_too_large("it unpacks to", limits.MAX_UNPACKED_ARCHIVE_BYTES))
    if any(info.file_size > limits.MAX_UNPACKED_FILE_BYTES for info in members):
        file.fail(_too_large("a file in it unpacks to", limits.MAX_UNPACKED_FILE_BYTES))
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


def _damage(error: Exception) -> str:
    if isinstance(error, PermissionError):
        return "there is no permission to read it. Change its permissions."
    return f"it is damaged or cut short ({error}). Download or save it again."


def _too_large(verb: str, limit_bytes: int) -> str:
    return f"{verb} more than the limit of {limit_bytes / limits.GB:g} GB. Split it by year."
