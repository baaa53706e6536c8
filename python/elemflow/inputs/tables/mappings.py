"""Column mappings: a few lines of YAML that let a re-shaped file load as a known table."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import PurePosixPath

import yaml

from elemflow.inputs.formats.files import InputFile

SUFFIX = re.compile(r"\.mapping\.ya?ml$", re.I)
KEYS = ("layout", "columns", "values", "factors", "decimal_mark", "files", "ignore")
MAX_BYTES = 100_000


@dataclass(frozen=True)
class ColumnMapping:
    """`columns` gives the file's header for each of ours, and `values` what the file leaves out."""

    name: str
    layout: str
    columns: Mapping[str, str]
    values: Mapping[str, str]
    factors: Mapping[str, float]
    decimal_mark: str | None
    files: str | None
    ignore: tuple[str, ...] = ()

    def applies_to(self, file: InputFile) -> bool:
        own = PurePosixPath(SUFFIX.sub("", self.name))
        if not PurePosixPath(file.name).is_relative_to(own.parent):
            return False
        relative = str(PurePosixPath(file.name).relative_to(own.parent))
        if self.files:
            return fnmatchcase(relative, self.files)
        return relative == own.name or relative.startswith((f"{own.name}.", f"{own.name}/"))


def is_mapping(file: InputFile) -> bool:
    return bool(SUFFIX.search(file.name))


def read_mapping(file: InputFile) -> ColumnMapping:
    with file.open() as stream:
        content = stream.read(MAX_BYTES + 1)
    if len(content) > MAX_BYTES:
        file.fail(f"it is longer than the limit of {MAX_BYTES:,} bytes for a mapping. Shorten it.")
    try:
        # The base loader keeps every value text: Norway's NO, and codes with a leading zero.
        given = yaml.load(content, yaml.BaseLoader)
    except yaml.YAMLError as error:
        file.fail(f"it is not valid YAML. Correct it: {' '.join(str(error).split())}")
    if not isinstance(given, dict) or "layout" not in given or given.keys() - set(KEYS):
        file.fail(f"a mapping needs `layout`, and may have only: {', '.join(KEYS[1:])}.")
    for key in ("columns", "values", "factors"):
        part = given[key] = given.get(key) or {}
        if not isinstance(part, dict) or not all(isinstance(v, str) for v in part.values()):
            file.fail(f"`{key}` must be lines of the form `name: text`.")
    if given.get("decimal_mark", ".") not in (".", ","):
        file.fail('`decimal_mark` must be "." or ",".')
    if not all(re.fullmatch(r"[0-9]*\.?[0-9]+(e-?[0-9])?", v) for v in given["factors"].values()):
        file.fail("each of `factors` must be a number, such as 1000 or 0.001.")
    if given["factors"].keys() - given["columns"].keys():
        file.fail("each of `factors` must also be named under `columns`.")
    ignore = given.get("ignore") or []
    ignore = [ignore] if isinstance(ignore, str) else ignore
    if not isinstance(ignore, list) or not all(isinstance(name, str) for name in ignore):
        file.fail("`ignore` must be a list of headers, such as [Region, Type].")
    return ColumnMapping(
        name=file.name,
        layout=str(given["layout"]),
        columns=given["columns"],
        values=given["values"],
        factors={name: float(text) for name, text in given["factors"].items()},
        decimal_mark=given.get("decimal_mark"),
        files=str(given["files"]) if "files" in given else None,
        ignore=tuple(ignore),
    )
