"""Well-known formats that elemflow does not read. No column mapping can help with these."""

import re

from elemflow.inputs.formats.files import InputFile

USE_EXIOBASE = "Footprints need EXIOBASE 3, or a table saved by pymrio's save_all, in mrio/."
USE_TRADE = "Download the same trade from BACI, Comtrade or Comext."
AS_CSV = "Save or download it as CSV."
# Each has a pattern for the file's name, one for its first bytes, and the remedy.
FORMATS: dict[str, tuple[str | None, bytes | None, str]] = {
    "an OECD inter-country input-output table (ICIO)": (
        r"(?<![a-z])icio|(^|/)[0-9]{4}_?sml\.",
        rb'[^\n]{0,20}?([,;\t]"?[A-Z]{3}_[A-Z]?[0-9]{2}\w*"?){2}',
        USE_EXIOBASE,
    ),
    "a FIGARO table of Eurostat": (r"matrix_eu-ic-", rb'\W*rowLabels"?,', USE_EXIOBASE),
    "a table of the World Input-Output Database (WIOD)": (r"wiot[0-9]{2}", None, USE_EXIOBASE),
    "an Eora table": (
        r"(?<![a-z])eora(26|full)?[_ ]|(^|/)labels_(t|fd|q|va)\.txt",
        None,
        USE_EXIOBASE,
    ),
    "a GLORIA table": (r"gloria_mrio|mother_allcountries", None, USE_EXIOBASE),
    "a GTAP header array": (r"\.har$", None, USE_EXIOBASE),
    "an export of the ITC's Trade Map": (r"trade_map_-_", None, USE_TRADE),
    "FAOSTAT's trade matrix": (None, rb"\W*Reporter Country Code", USE_TRADE),
    "JSON-stat": (
        None,
        rb'\W*\{.*"class"\s*:\s*"dataset"',
        "Download it again as SDMX-CSV (format=SDMX-CSV).",
    ),
    "SDMX-ML": (None, rb"\W*<\?xml.*sdmxml", "Download it again as SDMX-CSV (format=SDMX-CSV)."),
    "Eurostat's notice that a request is queued": (
        None,
        rb"\W*<.*<queued>",
        "Ask for the data again in a few minutes, or use `elemflow download`, which waits.",
    ),
    "a 7z or RAR archive": (None, rb"7z\xbc\xaf|Rar!\x1a", "Unpack it."),
    "a Parquet file": (None, rb"PAR1", AS_CSV),
    "a MATLAB file": (None, rb"MATLAB [0-9]", "Use the publisher's text version."),
    "an R data file": (r"\.(rds|rda|rdata)$", None, AS_CSV),
    "a Stata, SAS or SPSS file": (r"\.(dta|sas7bdat|sav)$", None, AS_CSV),
}


def refuse_known_format(file: InputFile) -> None:
    """For a file that no layout fits."""
    with file.open() as stream:
        start = stream.read(4096)
    by_content = (name for name, (_, at, _) in FORMATS.items() if at and re.match(at, start, re.S))
    by_name = (
        name for name, (at, _, _) in FORMATS.items() if at and re.search(at, file.name, re.I)
    )
    if name := next(by_content, None) or next(by_name, None):
        file.fail(f"it is {name}, which elemflow does not read. {FORMATS[name][2]}")
