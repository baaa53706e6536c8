"""Write an input-output system in the text layout of EXIOBASE 3."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from elemflow.footprints import System


def write_mrio(folder: Path, system: System, units: Mapping[str, str], digits: int = 12) -> None:
    """Write Z, Y and unit, and the stressors with their `units` as the extension `satellite`."""
    sectors = system.sectors.set_names(["region", "sector"])
    categories = system.categories.set_names(["region", "category"])
    stressors = system.stressors.rename("stressor")
    tables = {
        "Z": pd.DataFrame(system.flows.toarray(), sectors, sectors),
        "Y": pd.DataFrame(system.final_demand.toarray(), sectors, categories),
        "unit": pd.DataFrame({"unit": "M.EUR"}, sectors),
        "satellite/F": pd.DataFrame(system.extensions.toarray(), stressors, sectors),
        "satellite/F_Y": pd.DataFrame(system.direct.toarray(), stressors, categories),
        "satellite/unit": pd.DataFrame({"unit": stressors.map(units)}, stressors),
    }
    (folder / "satellite").mkdir(parents=True, exist_ok=True)
    for name, table in tables.items():
        path = folder / f"{name}.txt"
        table.to_csv(path, sep="\t", float_format=f"%.{digits}g", lineterminator="\n")
