"""What mineral statistics count (copper, Ta2O5, bauxite) and in which unit."""

import re
from typing import NamedTuple

from elemflow.inputs.countries import name_key
from elemflow.inputs.elements import SYMBOLS, element
from elemflow.inputs.numbers import CellError

TONNE = (
    "t",
    "tonne",
    "tonnes",
    "metrt",
    "metricton",
    "metrictons",
    "metrictonnes",
    "metricdrytons",
)
TONNES_PER_UNIT = {"kg": 1e-3, "kilogram": 1e-3, "kilograms": 1e-3, "kt": 1e3} | {
    prefix + unit: factor
    for prefix, factor in {"": 1.0, "thousand": 1e3, "1000": 1e3, "million": 1e6}.items()
    for unit in TONNE
}
# Surveys give the rare earths as one sum, which no build selects as an element.
RARE_EARTH_OXIDES = "REO"


class Commodity(NamedTuple):
    """An ore counted by gross weight has a `gross_hs_code`, whose composition applies."""

    element: str
    stage: str = "ore"
    element_share: float = 1.0
    gross_hs_code: str | None = None


def tonnes_per_unit(text: str) -> float:
    if name_key(text) not in TONNES_PER_UNIT:
        raise CellError("is not a known unit of mass. Use kg, t, kt or million tonnes.")
    return TONNES_PER_UNIT[name_key(text)]


def commodity(text: str) -> Commodity:
    """`Copper`, `Cu`, `Ta2O5`, `Tantalum (Ta2O5)`, `Bauxite` or `Alumina`."""
    if text.upper() == RARE_EARTH_OXIDES:
        return Commodity(RARE_EARTH_OXIDES)
    if text.lower() == "bauxite":
        return Commodity("Al", gross_hs_code="260600")
    if text.lower() == "alumina":
        return Commodity("Al", "intermediate", _share_of_oxide("Al", 2, 3))
    oxide = re.fullmatch(
        r"(?:([a-z]+) *\(? *|\()??\b([a-z]{1,2}?)([1-9]?)o([1-9]?)\)?",
        text.lower().translate(str.maketrans("₂₃₄₅₈", "23458")),
    )
    # Without a digit, Co and Mo would pass for oxides.
    if oxide and (oxide[3] or oxide[4]):
        symbol = SYMBOLS.get(oxide[2])
        if symbol and SYMBOLS.get(oxide[1] or oxide[2]) == symbol:
            share = _share_of_oxide(symbol, int(oxide[3] or 1), int(oxide[4] or 1))
            return Commodity(symbol, element_share=share)
    try:
        symbol = element(text)
    except CellError:
        raise CellError(
            "is not an element, an oxide such as Ta2O5, bauxite or alumina. Correct the name, or "
            "remove the row."
        ) from None
    # Statistics of "aluminium" count smelter metal; the mines' output is called bauxite.
    return Commodity(symbol, "refined" if symbol == "Al" else "ore")


def _share_of_oxide(symbol: str, atoms: int, oxygen_atoms: int) -> float:
    # Loading the periodic table takes a noticeable time, and few folders need it.
    from periodictable import elements

    mass = atoms * elements.symbol(symbol).mass
    return float(mass / (mass + oxygen_atoms * elements.O.mass))
