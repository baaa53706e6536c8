"""The aggregate table in the layout of the EXIOBASE hybrid supply-use tables."""

from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import pandas as pd
import xlsxwriter

from made_up.aggregate_table import COLUMN, ROW, extensions, supply_table, use_table
from made_up.catalogue import read_table
from made_up.economy import BASE_YEAR, Economy
from made_up.noise import Noise
from made_up.parts import write_csv

FINAL_DEMAND = [
    ("Households", "y01", "F_HOUS"),
    ("Government", "y02.b", "F_GOVE"),
    ("Investment", "y04", "I_GFCF"),
    ("Inventories", "y05.a", "I_CHIN"),
]
# The publisher's sheet names for industries and for final demand, mixed case and all.
SHEETS = {
    "resource": ("resource_act", "resource_FD"),
    "Emiss": ("Emiss_act", "Emiss_FD"),
    "waste_sup": ("waste_sup_act", "waste_sup_FD"),
    "waste_use": ("waste_use_act", "waste_use_FD"),
    "stock_addition": ("stock_addition_act", "stock_addition_fd"),
    "mach_sup_waste": ("mach_sup_waste_act", "mach_sup_waste_fd"),
    "mach_use_waste": ("mach_use_waste_act", "mach_use_waste_fd"),
    "waste_from_stocks": (None, "waste_from_stocks"),
}


def write(folder: Path, economy: Economy, rng: np.random.Generator, noise: Noise) -> None:
    regions = pd.DataFrame(
        {"region": sorted(set(economy.countries["region"]), key=lambda r: (r == "WA", r))}
    )
    labels = read_table("exiobase_labels")
    products = regions.merge(
        _labels(labels, "product", "p", "C_").assign(unit=labels["unit"]), how="cross"
    )
    industries = regions.merge(_labels(labels, "activity", "i", "A_").dropna(), how="cross")
    categories = regions.merge(
        pd.DataFrame(FINAL_DEMAND, columns=["name", "number", "code"]), how="cross"
    )
    use = use_table(economy, rng, noise)
    matrices = {
        f"MR_HSUP_{BASE_YEAR}_made_up.csv": (supply_table(economy, use), industries),
        f"MR_HUSE_{BASE_YEAR}_made_up.csv": (use, industries),
        f"MR_HSUTs_{BASE_YEAR}_made_up_FD.csv": (use, categories),
    }
    for name, (amounts, columns) in matrices.items():
        values = amounts.unstack(COLUMN).reorder_levels(ROW).reindex(_keys(products))
        grid = _grid(products, columns, values).map(
            lambda cell: f"{cell:.15g}" if isinstance(cell, float) else cell
        )
        write_csv(grid, folder / "exiobase" / name, header=False)
    path = folder / "exiobase" / f"MR_HSUTs_{BASE_YEAR}_made_up_extensions.xlsx"
    _write_extensions(path, extensions(economy, rng, noise), industries, categories)


def _labels(labels: pd.DataFrame, kind: str, number_prefix: str, code_prefix: str) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "name": labels[f"{kind}_name"],
            "number": number_prefix + labels["number"],
            "code": code_prefix + labels["code"],
        }
    )


def _keys(labels: pd.DataFrame) -> pd.MultiIndex:
    return pd.MultiIndex.from_frame(labels[["region", "code"]])


def _grid(rows: pd.DataFrame, columns: pd.DataFrame, values: pd.DataFrame) -> pd.DataFrame:
    """Four header rows and the label columns around the values, zeros written out."""
    corner = np.full((columns.shape[1], rows.shape[1]), "", dtype=object)
    numbers = values.reindex(columns=_keys(columns)).fillna(0.0).to_numpy(dtype=object)
    blocks = [[corner, columns.to_numpy(dtype=object).T], [rows.to_numpy(dtype=object), numbers]]
    return pd.DataFrame(np.block(blocks))


def _write_extensions(
    path: Path, amounts: "pd.Series[float]", industries: pd.DataFrame, categories: pd.DataFrame
) -> None:
    with xlsxwriter.Workbook(path, {"in_memory": True}) as workbook:
        workbook.set_properties({"created": datetime(2021, 7, 1, tzinfo=UTC)})
        workbook.add_worksheet("intro").write(0, 0, "Made-up data, not statistics.")
        for extension, names in SHEETS.items():
            values = amounts.loc[extension].unstack(COLUMN)
            rows = pd.DataFrame({"stressor": values.index, "unit": "tonnes"})
            if extension == "Emiss":
                rows["compartment"] = "air"
            for name, columns in zip(names, (industries, categories), strict=True):
                if name:
                    sheet = workbook.add_worksheet(name)
                    for number, cells in enumerate(_grid(rows, columns, values).to_numpy()):
                        sheet.write_row(number, 0, cells)
