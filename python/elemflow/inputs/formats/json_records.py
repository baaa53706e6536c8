"""A JSON list of records, as the Comtrade API answers, read as a sheet with one header."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from functools import cached_property

from elemflow.inputs.formats import limits
from elemflow.inputs.formats.sheets import Sheet

# A bare list, the current API's `data`, or the legacy API's `dataset`.
RECORDS = re.compile(rb'\W{0,3}?\s*(?:\[\s*\{|\{.{0,2000}?"data(?:set)?"\s*:\s*\[\s*[{\]])', re.S)


class JsonSheet(Sheet):
    """The keys of all records are row 1, so the first record is row 2."""

    @cached_property
    def records(self) -> list[dict]:
        with self.file.open() as stream:
            content = stream.read(limits.MAX_JSON_BYTES + 1)
        if len(content) > limits.MAX_JSON_BYTES:
            limit = limits.MAX_JSON_BYTES / limits.GB
            self.fail(f"it is larger than the limit of {limit:g} GB for JSON. Download it as CSV.")
        try:
            answer = json.loads(content, parse_int=str, parse_float=_number)
        except (ValueError, RecursionError) as error:
            self.fail(f"its JSON is damaged or cut short ({error}). Download it again.")
        envelope = answer if isinstance(answer, dict) else {"data": answer}
        records = envelope.get("data") or envelope.get("dataset")
        if not records or not all(isinstance(record, dict) for record in records):
            cause = f" ({envelope['error']})" if envelope.get("error") else ""
            self.fail(f"its JSON holds no list of records{cause}. Download it again, or remove it.")
        if str(count := envelope.get("count")).isdigit() and int(str(count)) > len(records):
            self.fail(f"it announces {count} records, but holds {len(records)}. Download it again.")
        return list(records)

    def rows(self) -> Iterator[list[str]]:
        names = list(dict.fromkeys(name for record in self.records for name in record))
        yield names
        for record in self.records:
            yield ["" if record.get(name) is None else str(record[name]) for name in names]


def _number(text: str) -> str:
    """A fourth decimal keeps 1.234 from being taken for a thousand."""
    return text + "0" if re.fullmatch(r"-?[0-9]+\.[0-9]{3}", text) else text
