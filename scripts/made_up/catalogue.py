"""The goods, processes and countries that every made-up economy is built from.

The codes are real. Element contents repeat the shipped composition tables; every other
figure in `tables/` is invented.
"""

from pathlib import Path

import pandas as pd

# The order in which a process buys its materials. Aluminium alloys and cobalt parts
# bring some copper along, so copper is topped up after them, and the rest last.
ELEMENTS = ["Co", "Al", "Ta", "Cu"]
LAYERS = [*ELEMENTS, "rest"]

USD_PER_EUR = 1.15


def read_table(name: str) -> pd.DataFrame:
    """Read one of `tables/`, with codes as text."""
    text = ["hs_code", "source_code", "prodcom_code", "number", "parts", *LAYERS]
    path = Path(__file__).parent / "tables" / f"{name}.csv"
    return pd.read_csv(path, dtype=dict.fromkeys(text, str))


def parse_shares(text: object) -> dict[str, float]:
    """Turn `"a:0.7 b:0.3"` or a lone `"a"` into shares; an empty cell has none."""
    if not isinstance(text, str):
        return {}
    items = (item.partition(":") for item in text.split())
    return {code: float(share or 1) for code, _, share in items}


GOODS = read_table("goods").set_index("hs_code")
CONTENTS = read_table("contents")
COUNTRIES = read_table("countries").set_index("country")
END_USES = read_table("end_uses")
# Listed downstream first: a good comes after every process that uses it.
PROCESSES = read_table("processes")
