"""What staging must know of a BACI file, gathered while it is read to spare a second pass."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

TEXT = pa.string()
SCHEMAS = {
    "coverage": pa.schema({"country": TEXT, "year": pa.int32()}),
    "trade_contents": pa.schema(
        {
            "file": TEXT,
            "source": TEXT,
            "year": pa.int32(),
            "hs_revision": pa.int32(),
            "hs_codes": pa.list_(TEXT),
            # Six-digit flows between countries, each once: such rows need no sifting.
            "is_plain": pa.bool_(),
        }
    ),
    "baci_unlisted": pa.schema(
        {
            "file": TEXT,
            "year": pa.int32(),
            "exporter": TEXT,
            "importer": TEXT,
            "tonnes": pa.float64(),
        }
    ),
}


@dataclass
class _Part:
    """The rows of one year and revision. Each country and code gets a number."""

    countries: dict[str, int] = field(default_factory=dict)
    codes: dict[str, int] = field(default_factory=dict)
    keys: list[np.ndarray] = field(default_factory=list)
    has_self_trade: bool = False

    def add(self, rows: pa.Table) -> None:
        exporters = _numbers(rows["exporter"], self.countries)
        importers = _numbers(rows["importer"], self.countries)
        self.has_self_trade |= bool((exporters == importers).any())
        self.keys.append(exporters << 47 | importers << 31 | _numbers(rows["hs_code"], self.codes))

    def is_plain(self) -> bool:
        keys = np.concatenate(self.keys)
        keys.sort()
        return (
            bool((keys[1:] != keys[:-1]).all())
            and not self.has_self_trade
            and all(len(code) == 6 for code in self.codes)
            and all(len(country) == 3 or country[0] == "?" for country in self.countries)
        )


class BaciSummary:
    schemas: ClassVar[dict[str, pa.Schema]] = SCHEMAS

    def __init__(self) -> None:
        self.parts: dict[tuple[str, int, int | None], _Part] = defaultdict(_Part)
        self.unlisted = [SCHEMAS["baci_unlisted"].empty_table()]

    def add(self, rows: pa.Table) -> None:
        if not len(rows):
            return
        file = rows["file"][0].as_py()
        groups = pc.add(pc.multiply(rows["year"], 10_000), rows["hs_revision"].fill_null(0))
        distinct = groups.unique().to_pylist()
        for group in distinct:
            year, revision = divmod(group, 10_000)
            own = rows if len(distinct) == 1 else rows.filter(pc.equal(groups, group))
            self.parts[file, year, revision or None].add(own)
        sides = [rows[name].combine_chunks() for name in ("exporter", "importer")]
        marks = [pc.starts_with(side.dictionary, "?") for side in sides]
        if any(mark.true_count for mark in marks):
            chosen = pc.or_(*(m.take(side.indices) for m, side in zip(marks, sides, strict=True)))
            schema = SCHEMAS["baci_unlisted"]
            found = rows.filter(chosen).select(schema.names).cast(schema)
            sums = found.group_by(schema.names[:-1], use_threads=False).aggregate(
                [("tonnes", "sum")]
            )
            self.unlisted.append(sums.rename_columns({"tonnes_sum": "tonnes"}).select(schema.names))

    def relations(self) -> Iterator[tuple[str, pa.Table]]:
        covered = {(c, year) for (_, year, _), part in self.parts.items() for c in part.countries}
        contents = [
            (file, "baci", year, revision, sorted(part.codes), part.is_plain())
            for (file, year, revision), part in self.parts.items()
        ]
        for name, rows in (("coverage", sorted(covered)), ("trade_contents", contents)):
            yield name, pa.table(list(zip(*rows, strict=True)), schema=SCHEMAS[name])
        yield "baci_unlisted", pa.concat_tables(self.unlisted)


def _numbers(column: pa.ChunkedArray, known: dict[str, int]) -> np.ndarray:
    encoded = column.combine_chunks()
    indices = encoded.indices.to_numpy()
    numbers = np.zeros(len(encoded.dictionary), np.int64)
    used = np.flatnonzero(np.bincount(indices))
    numbers[used] = [
        known.setdefault(t, len(known)) for t in encoded.dictionary.take(used).to_pylist()
    ]
    return numbers[indices]
