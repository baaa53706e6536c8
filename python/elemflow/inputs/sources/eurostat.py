"""Columns that all of Eurostat's downloads share, whether of trade or of production."""

import re

import pyarrow as pa

from elemflow.inputs.tables import Column
from elemflow.inputs.values import kinds


def _release(text: str) -> str | None:
    """`13/02/26 11:00:00`, day first, as text that sorts by time."""
    clock = re.search(r"([0-9]{1,2}):([0-9]{2})", text)
    time = f" {clock[1]:0>2}:{clock[2]}" if clock else ""
    if date := re.match(r"([0-9]{1,2})[/.]([0-9]{1,2})[/.](?:20)?([0-9]{2})\b", text):
        return f"20{date[3]}-{date[2]:0>2}-{date[1]:0>2}{time}"
    return text[:10] + time if re.match(r"[0-9]{4}-[0-9]{2}-[0-9]{2}", text) else None


def _dataset(text: str) -> str | None:
    match = re.search(r"DS-[0-9]{6,7}", text.upper())
    return match[0] if match else None


def code_of(text: str) -> str:
    """A download with codes and labels writes `AT:Austria`."""
    return text.partition(":")[0].strip()


def dimension(*names: str) -> tuple[str, ...]:
    """The headers of a dimension. With codes and labels it is headed `reporter:REPORTER`."""
    return (*names, *(f"{name}:{name}" for name in names))


RELEASE = Column("release", kinds.Kind(pa.string(), _release), aliases=("LAST UPDATE",))
DATASET = Column("dataset", kinds.Kind(pa.string(), _dataset), aliases=("DATAFLOW", "STRUCTURE_ID"))
PERIOD_NAMES = (*dimension("TIME_PERIOD"), "TIME_PERIOD:Time", "period", "time")
VALUE_NAMES = ("OBS_VALUE", "OBS_VALUE:Observation value", "value", "values", "INDICATOR_VALUE")
