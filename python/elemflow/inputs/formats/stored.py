"""A file's unpacked bytes, within the limits, and the messages that name it."""

import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import IO, Any, NoReturn

from elemflow.errors import InputError
from elemflow.inputs.formats import limits

DAMAGE = (OSError, EOFError, zipfile.BadZipFile, zlib.error, NotImplementedError)
BUFFER_BYTES = 1 << 20
NOT_CONTENT = bytes(b for b in range(128) if not chr(b).isalnum() and b not in b"\r\n")


@dataclass
class StoredFile:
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
                self.fail(damage_message(error))
            yield io.BufferedReader(_Guarded(self, stream, is_text), BUFFER_BYTES)

    def fail(self, message: str, row: int | None = None) -> NoReturn:
        raise InputError(f"{self.name}{f', row {row}' if row else ''}: {message}") from None

    def note(self, issue: str, detail: str) -> None:
        """Record something guessed or passed over, for `data_issues` and `elemflow check`."""
        self.notes[issue, f"{self.name}: {detail}"] = None


class _Guarded(io.RawIOBase):
    """A stream that stops at the limits. A gzip file does not declare its size reliably."""

    def __init__(self, file: StoredFile, stream: IO[bytes], is_text: bool) -> None:
        self.file, self.stream, self.is_text = file, stream, is_text
        self.total_bytes = self.line_bytes = self.blank_lines = 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        try:
            data = self.stream.read(min(len(buffer), BUFFER_BYTES))
        except DAMAGE as error:
            self.file.fail(damage_message(error))
        self.total_bytes += len(data)
        if self.total_bytes > limits.MAX_UNPACKED_FILE_BYTES:
            self.file.fail(too_large_message("it unpacks to", limits.MAX_UNPACKED_FILE_BYTES))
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


def damage_message(error: Exception) -> str:
    if isinstance(error, PermissionError):
        return "there is no permission to read it. Change its permissions."
    return f"it is damaged or cut short ({error}). Download or save it again."


def too_large_message(verb: str, limit_bytes: int) -> str:
    return f"{verb} more than the limit of {limit_bytes / limits.GB:g} GB. Split it by year."
