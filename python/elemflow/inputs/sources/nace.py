"""The rows and columns of a monetary use table, as the CPA or NACE Rev. 2 prefixes they cover.

`C24.4-5` becomes `244 245`. A residual such as `C25OTHER` becomes `25 rest`: what the table's
other codes leave of division 25. A final user becomes its activity code.
"""

import re

from elemflow.inputs.values.countries import name_key
from elemflow.inputs.values.numbers import CellError

_DIVISIONS = (
    "A01-03 B05-09 C10-33 D35-35 E36-39 F41-43 G45-47 H49-53 I55-56 J58-63 K64-66 L68-68 M69-75 "
    "N77-82 O84-84 P85-85 Q86-88 R90-93 S94-96 T97-98 U99-99"
)
SECTIONS = {
    span[0]: [f"{division:02}" for division in range(int(span[1:3]), int(span[4:]) + 1)]
    for span in _DIVISIONS.split()
}
# The ONS's groups of chemicals, and the split of real estate. Imputed rent takes a free number.
LETTERED = {
    "20A": "2011 2013 2015",
    "20B": "2014 2016 2017 206",
    "20C": "2012 202",
    "68A": "689",
    "68B": "681 682 683",
    "68BXL683": "681 682",
}
FINAL_USERS = {
    "F_HOUS": r"p3s14|p31s14|f?hous|households?(consumption)?",
    "I_GFCF": r"p51g?|i?gfcf|investment|grossfixedcapitalformation",
}
# Totals, exports, inventories, valuables and value added. Government buys goods as an industry.
NOT_COMPARED = re.compile(
    r"p[1-7].*|t(u|fu|otal.*)|exports?.*|imports?|(changesin)?inventories|valuables"
    r"|(central|local)?government|npish|valueadded|output"
)
_PART = re.compile(r"([A-U]?)([0-9.]+)(?:[-_T][A-U]?([0-9.]+))?")


def prefixes(text: str) -> str:
    """The prefixes of a code, a range or a list of them."""
    code = re.sub(r"^(CPA|NACE)[_ ]?|\s", "", text.partition(":")[0].upper().replace("–", "-"))
    if code in SECTIONS:
        return " ".join(SECTIONS[code])
    if lettered := LETTERED.get(code.lstrip("CL")):
        return lettered
    if residual := re.fullmatch(r"([A-U]?[0-9.]+)_?OTHER", code):
        return f"{prefixes(residual[1])} rest"
    return " ".join(prefix for part in re.split("[&,+]", code) for prefix in _range(part))


def _range(text: str) -> list[str]:
    if part := _PART.fullmatch(text):
        first = _digits(part[2])
        end = (part[3] or first).replace(".", "")
        # In `C102_3` the end gives only its last digit.
        last = first[: len(first) - len(end)] + end
        is_in_section = not part[1] or first[:2] in SECTIONS[part[1]]
        if is_in_section and 2 <= len(first) == len(last) <= 4 and first <= last:
            return [f"{number:0{len(first)}}" for number in range(int(first), int(last) + 1)]
    raise CellError(
        "is no code of CPA or NACE Rev. 2 with up to four digits. Write one such as C24, 24.4 or "
        "C10-12. Final users are `households` and `investment`."
    )


def _digits(code: str) -> str:
    division, _, rest = code.partition(".")
    return division.zfill(2) + rest.replace(".", "")


def product(text: str) -> str | None:
    return None if NOT_COMPARED.fullmatch(_key(text)) else prefixes(text)


def final_user(text: str) -> str | None:
    return next(
        (code for code, name in FINAL_USERS.items() if re.fullmatch(name, _key(text))), None
    )


def user(text: str) -> str | None:
    return final_user(text) or product(text)


def _key(text: str) -> str:
    return name_key(text.partition(":")[0]).removeprefix("cpa")
