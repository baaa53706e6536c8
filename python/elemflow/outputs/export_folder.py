"""The folder of an export, in which only elemflow's own, unchanged files are replaced."""

import hashlib
import json
import os
import re
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from elemflow.errors import InputError
from elemflow.outputs.result_file import replacing

# The SHA-256 of each file that an export wrote into the folder, by name.
RECORD = ".elemflow-export.json"
README_TITLE = "The result tables of elemflow"


@contextmanager
def claiming(folder: Path, paths: Sequence[Path], is_ours: bool) -> Iterator[None]:
    """Refuse to start if one of `paths` is someone else's, and record those that get written.

    The default folder `is_ours` as a whole.
    """
    if is_ours:
        yield
        return
    written = _read_record(folder)
    before = {path: _sha256(path) for path in paths if os.path.lexists(path)}
    foreign = [
        path.name
        for path, digest in before.items()
        if not (
            written[path.name] == digest if path.name in written else _is_unrecorded(path, written)
        )
    ]
    if foreign:
        raise InputError(
            f"{folder} holds {', '.join(foreign[:5])}{', …' * (len(foreign) > 5)}, which elemflow "
            "did not write, or which changed since. Nothing was exported. Move those files away, "
            "or choose another folder."
        )
    try:
        yield
    finally:
        if present := {path.name: digest for path in paths if (digest := _sha256(path))}:
            with replacing(folder / RECORD) as draft:
                draft.write_text(json.dumps(written | present, indent=1), encoding="utf-8")


def _read_record(folder: Path) -> dict[str, str]:
    try:
        return dict(json.loads((folder / RECORD).read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


def _sha256(path: Path) -> str | None:
    if path.is_symlink() or not path.is_file():
        return None
    try:
        with path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError:
        return None


def _is_unrecorded(path: Path, written: dict[str, str]) -> bool:
    """Whether it is an export of format version 1, which kept no record."""
    if path.is_symlink() or ("README.txt" in written and path.suffix != ".xlsx"):
        return False
    try:
        if path.suffix == ".xlsx":
            with zipfile.ZipFile(path) as book:
                # A spreadsheet that saves the workbook again writes its own version.
                is_unsaved = b"<AppVersion>12.0000<" in book.read("docProps/app.xml")
                titles = rb"<t>(Totals from elemflow|Supply and use: [^<]+, [0-9]{4})</t>"
                return is_unsaved and bool(re.search(titles, book.read("xl/sharedStrings.xml")))
        readme = path.with_name("README.txt")
        text = readme.read_text(encoding="utf-8")
        if not text.startswith(README_TITLE):
            return False
        # The README was written last, and tells whether its tables are CSV.
        is_listed = f"\n\n{path.stem}\n" in text and ("UTF-8" in text) == (path.suffix == ".csv")
        return path == readme or is_listed and path.stat().st_mtime <= readme.stat().st_mtime
    except (OSError, ValueError, KeyError, zipfile.BadZipFile):
        return False
