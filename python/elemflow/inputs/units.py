"""Units of quantity in Prodcom's spelling, from the codes and words that sources use."""

import re

from elemflow.inputs.countries import name_key
from elemflow.inputs.numbers import CellError

# Unit, factor to it, Comtrade's code, and other spellings.
_UNITS = (
    ("kg", 1, "8", "kilogram|kilograms|kgm|weight in kilograms"),
    ("kg", 1e3, "21", "t|tonne|tonnes|metric tons|metric tonnes|1000 kg"),
    ("kg", 1e6, "", "kt|1000 t|kilotonnes|thousand tonnes"),
    ("kg", 1e-3, "15", "g|grams|weight in grams"),
    ("p/st", 1, "5", "u|item|items|piece|pieces|pcs|units|number|number of items"),
    ("p/st", 1e3, "9", "1000u|1000 p/st|thousands of items"),
    ("p/st", 12, "11", "12u|dozen|dozen of items|dozens of items"),
    ("pa", 1, "6", "2u|pair|pairs|number of pairs"),
    ("m", 1, "4", "metre|metres|length in metres|length in meters"),
    ("m", 1e3, "14", "km"),
    ("m2", 1, "2", "square metre|square metres|area in square metres|area in square meters"),
    ("m3", 1, "12", "cubic metre|cubic metres|volume in cubic meters|volume in cubic metres"),
    ("m3", 1e3, "17", "1000 m3"),
    ("l", 1, "7", "litre|litres|liter|liters|volume in litres|volume in liters"),
    ("l", 1e3, "20", "1000 l"),
    ("c/k", 1, "13", "carat|carats|weight in carats"),
)
TRADE_UNITS = {
    name_key(word): {"unit": unit, "factor": float(factor)}
    for unit, factor, code, words in _UNITS
    for word in (code, *words.split("|"), unit if factor == 1 else "")
    if word
}
PRODCOM_NUMBERS = {"1400": "g", "1500": "kg", "1700": "km", "2000": "l", "2200": "m"}
PRODCOM_NUMBERS |= {"2300": "m2", "2400": "m3", "2500": "pa", "2600": "p/st"}
SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉²³_", "012345678923 ")


def trade_unit(text: str) -> dict[str, object] | None:
    """None for a unit that says nothing about mass, such as kWh or Comtrade's `No Quantity`."""
    return None if text.startswith("-") else TRADE_UNITS.get(name_key(text))


def stated_unit(text: str) -> dict[str, object]:
    if text.isdigit() or not (unit := trade_unit(text)):
        raise CellError("is not a known unit. Use t, kt, kg, g, p/st, pa, m, m2, m3, l or c/k.")
    return unit


def prodcom_unit(text: str) -> str | None:
    """None where the unit is damaged (`m¿`) or an unknown number: the product list has it."""
    text = " ".join(text.translate(SUBSCRIPTS).replace("PCT", "%").split())
    if text.isdigit():
        return PRODCOM_NUMBERS.get(text)
    if re.search("[¿?\ufffd]", text):
        return None
    known = trade_unit(text)
    if known and known["factor"] == 1:
        return str(known["unit"])
    return re.sub(r"^(?:KG|KM|G|L|T)\b", lambda match: match[0].lower(), text)
