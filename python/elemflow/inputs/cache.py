"""Files already read, kept as Parquet under the hash of their content and of the readers."""

import hashlib
import json
import shutil
import threading
from collections.abc import Callable
from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Any

from elemflow.inputs.formats.files import InputFile
from elemflow.inputs.reading import Reading

# Smaller files are hashed every time, so that no edit can hide behind an unchanged time stamp.
LARGE_BYTES = 1 << 24


@cache
def reader_version() -> str:
    """Changes with any change to the code or the lists that reading depends on."""
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parent.rglob("*")):
        if path.suffix in (".py", ".csv"):
            digest.update(path.read_bytes())
    return digest.hexdigest()


class Cache:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        folder.mkdir(parents=True, exist_ok=True)
        self.known_hashes: dict[str, str] = _load(folder / "hashes.json") or {}
        self.hashes: dict[Path, str] = {}
        self.large_hashes: dict[str, str] = {}
        self.used = {"hashes.json"}
        self.lock = threading.Lock()

    def sha256(self, file: InputFile) -> str:
        """Of the file as it lies on disk: for a member of an archive, of the archive."""
        with self.lock:
            return self._sha256(file)

    def _sha256(self, file: InputFile) -> str:
        if file.path not in self.hashes:
            status = file.path.stat()
            times = (status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino)
            stamp = ascii((str(file.path), times))
            if not (digest := self.known_hashes.get(stamp)):
                with file.path.open("rb") as stream:
                    digest = hashlib.file_digest(stream, "sha256").hexdigest()
            self.hashes[file.path] = digest
            if status.st_size >= LARGE_BYTES:
                self.large_hashes[stamp] = digest
                (self.folder / "hashes.json").write_text(
                    json.dumps(self.known_hashes | self.large_hashes)
                )
        return self.hashes[file.path]

    def entry(self, identity: Any, read: Callable[[Path], Reading]) -> tuple[Path, Reading]:
        """The entry for `identity`, made by `read` unless a whole one is there."""
        key = hashlib.sha256(ascii((identity, reader_version())).encode()).hexdigest()[:32]
        folder = self.folder / key
        self.used.add(key)
        # The manifest is written last, so a killed build leaves no entry that looks whole.
        manifest = _load(folder / "manifest.json")
        if manifest and manifest["sizes"] == _sizes(folder):
            return folder, Reading(**manifest["reading"])
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        try:
            reading = read(folder)
        except BaseException:
            shutil.rmtree(folder, ignore_errors=True)
            raise
        manifest = {"reading": asdict(reading), "sizes": _sizes(folder)}
        (folder / "manifest.json").write_text(json.dumps(manifest))
        return folder, reading

    def prune(self) -> None:
        """Forget the files that are no longer in the data folder."""
        (self.folder / "hashes.json").write_text(json.dumps(self.large_hashes))
        for path in self.folder.iterdir():
            if path.name not in self.used:
                shutil.rmtree(path, ignore_errors=True)


def _load(path: Path) -> Any:
    try:
        return json.loads(path.read_bytes())
    except (OSError, ValueError):
        return None


def _sizes(folder: Path) -> dict[str, int]:
    return {path.name: path.stat().st_size for path in folder.glob("*.parquet")}
