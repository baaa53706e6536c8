"""Countries in every coding that the sources use. Names match whole, never loosely."""

import csv
import re
import unicodedata
from collections.abc import Iterable, Mapping
from importlib.resources import files

import pyarrow as pa

# A sum of countries, which must never be counted beside them.
AGGREGATE = "AGGREGATE"
WORLD = "WORLD"
COLUMNS = ("country", "country_name", "iso2", "rest_of_world")
REST_OF_WORLD = ("WA", "WE", "WF", "WL", "WM")
WORLD_KEYS = {"0", "w00", "wld", "world", "all", "global", "total", "worldtotal"}
AGGREGATE_KEYS = re.compile(
    r"(?:extra|intra)?(?:eu|eun|ea|eur|europeanunion.*|euroarea.*|asean|oecd|efta)[0-9]*(?:totals[0-9]*)?"
)
AGGREGATE_NUMBERS = {"un": {"97", "918", "975"}, "eurostat": {"1110", "1111", "1112"}}


def name_key(text: str) -> str:
    """Letters and digits alone, in lower case and without accents."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", text).casefold())


def number_key(text: str) -> str | None:
    match = re.fullmatch(r"0*([0-9]{1,9})(?:[.,]0)?", text.strip())
    return match[1] if match else None


class Countries:
    """The shipped list, and the countries that only the data folder's own lists hold."""

    def __init__(self, listed: Iterable[Mapping[str, str | None]] = ()) -> None:
        self.rows: dict[str, Mapping[str, str | None]] = {}
        self.names: dict[str, str] = {}
        self.numbers: dict[str, dict[str, str]] = {"un": {}, "eurostat": {}}
        # What the data folder adds. Files are read again when this changes.
        self.additions: list[tuple[str, str]] = []
        text = (files("elemflow.inputs") / "reference" / "countries.csv").read_text("utf-8")
        for row in csv.DictReader(text.splitlines()):
            country = row["country"]
            self.rows[country] = row
            for name in (country, row["country_name"], row["iso2"], *row["other_names"].split("|")):
                self.names[name_key(name)] = country
            self.numbers["un"] |= dict.fromkeys(row["un_numbers"].split("|"), country)
            self.numbers["eurostat"].setdefault(row["eurostat_number"], country)
        del self.names[""]
        for entry in listed:
            self._add(entry)

    def find(self, text: str, numbering: str = "un") -> str | None:
        """The result code, WORLD, AGGREGATE or None. Numbers are the UN's or Eurostat's."""
        if (number := number_key(text)) is not None:
            if number in AGGREGATE_NUMBERS[numbering]:
                return AGGREGATE
            return WORLD if number == "0" else self.numbers[numbering].get(number)
        key = name_key(text)
        if key in self.names:
            return self.names[key]
        if key.startswith("europeanunion27") and "HR" in text and not re.search("GB|UK", text):
            return "EU27"
        if key.startswith("europeanunion28"):
            return "EU28"
        if key in WORLD_KEYS:
            return WORLD
        return AGGREGATE if AGGREGATE_KEYS.fullmatch(key) else None

    def find_region(self, text: str) -> str | None:
        """As `find`, but WF is EXIOBASE's rest of Africa, not Wallis and Futuna."""
        code = text.strip().upper()
        return f"ROW_{code}" if code in REST_OF_WORLD else self.find(text)

    def table(self) -> pa.Table:
        rows = self.rows.values()
        return pa.table({name: [row.get(name) or None for row in rows] for name in COLUMNS})

    def _add(self, entry: Mapping[str, str | None]) -> None:
        number, iso3 = number_key(entry["number"] or ""), (entry["iso3"] or "").upper()
        if number is None or self.find(number) or not re.fullmatch("[A-Z]{3}", iso3):
            return
        country = self.find(iso3) or iso3
        if country in (WORLD, AGGREGATE):
            return
        self.numbers["un"][number] = country
        self.additions.append((number, country))
        if country not in self.rows:
            name, iso2 = entry["country_name"] or country, entry["iso2"]
            self.rows[country] = {"country": country, "country_name": name, "iso2": iso2}
            for key in filter(None, map(name_key, (country, name, iso2 or ""))):
                self.names.setdefault(key, country)
                self.additions.append((key, country))
