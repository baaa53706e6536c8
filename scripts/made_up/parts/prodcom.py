"""Production in Eurostat's SDMX-CSV, its product list, and the table of who is in the EU."""

from pathlib import Path

import numpy as np
import pandas as pd

from made_up.catalogue import GOODS, USD_PER_EUR
from made_up.economy import Economy
from made_up.noise import Noise
from made_up.parts import write_csv

EU_TOTAL = "EU27_2020"
SDMX_UNITS = {"kg": "KG", "p/st": "PST", "m2": "M2", "kg H2SO4": "KG_H2SO4"}
INDICATORS = {"production": "PROD", "export": "EXP", "import": "IMP"}
# Eurostat lists lettered aggregates beside their parts; summing both counts twice.
AGGREGATE, AGGREGATED = "273213Z1", ["27321380", "27321400"]
ESTIMATED_SHARE = 0.05
KEYS = ["reporter", "product", "TIME_PERIOD"]


def write(folder: Path, economy: Economy, rng: np.random.Generator, noise: Noise) -> None:
    members = economy.countries[economy.countries["reports_production"]]
    groups = pd.DataFrame({"group_code": "EU27", "country": members.index})
    write_csv(groups, folder / "concordances" / "country_groups.csv")
    write_csv(_product_list(), folder / "prodcom" / f"PRD_{economy.years[0]}_made_up.csv")
    cells = _observed_cells(economy, members, rng, noise)
    totals = (
        cells.groupby(KEYS[1:], as_index=False).sum(numeric_only=True).assign(reporter=EU_TOTAL)
    )
    table = pd.concat([_withhold(cells, rng, noise), totals], ignore_index=True)
    write_csv(_as_sdmx(table), folder / "prodcom" / "ds-059358_made_up.csv")


def _links() -> pd.DataFrame:
    """One row per HS and Prodcom code. A good under two headings is split evenly."""
    goods = GOODS.dropna(subset="prodcom_code")
    headings = goods["prodcom_code"].str.split()
    links = goods.assign(product=headings, share=1 / headings.str.len())
    return links.explode("product").reset_index()


def _observed_cells(
    economy: Economy, members: pd.DataFrame, rng: np.random.Generator, noise: Noise
) -> pd.DataFrame:
    """Quantities and values of every reporter, product and year, zeros included."""
    flows = economy.flows[economy.flows["flow_type"].isin(INDICATORS)].merge(_links(), on="hs_code")
    kg = 1000 * flows["tonnes"] * flows["share"]
    amounts = pd.DataFrame(
        {
            "reporter": flows["country"].map(members["iso2"]),
            "product": flows["product"],
            "TIME_PERIOD": flows["year"],
            "flow": flows["flow_type"].map(INDICATORS),
            "QNT": kg / flows["kg_per_unit"].fillna(1),
            "VAL": kg * flows["usd_per_kg"] / USD_PER_EUR,
        }
    )
    grid = pd.MultiIndex.from_product(
        [members["iso2"], sorted(set(_links()["product"])), economy.years], names=KEYS
    )
    cells = amounts.pivot_table(index=KEYS, columns="flow", aggfunc="sum").reindex(grid).fillna(0.0)
    cells.columns = pd.Index([flow + measure for measure, flow in cells.columns])
    spread = np.where(cells.columns.str.endswith("VAL"), noise.price_sd, noise.production_sd)
    cells = (cells * rng.lognormal(0, spread, cells.shape)).round().reset_index()
    parts = cells[cells["product"].isin(AGGREGATED)].assign(product=AGGREGATE)
    return pd.concat([cells, parts.groupby(KEYS, as_index=False).sum()], ignore_index=True)


def _withhold(cells: pd.DataFrame, rng: np.random.Generator, noise: Noise) -> pd.DataFrame:
    # A producer that is confidential in one year is so in all.
    producer = cells.groupby(KEYS[:2]).ngroup().to_numpy()
    luck = rng.random(producer.max() + 1)[producer]
    is_made = cells["PRODVAL"] > 0
    is_secret = is_made & (luck < noise.confidential_share)
    is_estimate = is_made & (luck > 1 - ESTIMATED_SHARE)
    flag = is_secret.map({True: ":C"}).fillna(is_estimate.map({True: ":E"}))
    return cells.assign(
        PRODQNT=cells["PRODQNT"].mask(is_secret),
        PRODVAL=cells["PRODVAL"].mask(is_secret),
        PQNTFLAG=flag,
        PVALFLAG=flag,
    )


def _as_sdmx(table: pd.DataFrame) -> pd.DataFrame:
    units = _links().groupby("product")["unit"].first().map(SDMX_UNITS)
    units[AGGREGATE] = "KG"
    numbers = table.select_dtypes("float").columns
    table = table.astype(dict.fromkeys(numbers, "Int64")).assign(
        QNTUNIT=table["product"].map(units)
    )
    rows = table.astype(object).melt(KEYS, var_name="indicators", value_name="OBS_VALUE").dropna()
    has_unit = rows["product"].map(units).notna()
    rows = rows[has_unit | ~rows["indicators"].str.contains("QNT")]
    rows = rows.assign(
        **{"DATAFLOW": "ESTAT:DS-059358(1.0)", "LAST UPDATE": "01/07/21 11:00:00", "freq": "A"}
    )
    order = ["reporter", "product", "indicators", "TIME_PERIOD"]
    return rows.sort_values(order)[["DATAFLOW", "LAST UPDATE", "freq", *order, "OBS_VALUE"]]


def _reference(hs_codes: pd.Series) -> str:
    """Write HS codes of one heading in the list's grammar: `8103[.20 + .90]`."""
    heading = hs_codes.iloc[0][:4]
    if len(hs_codes) == 1:
        return f"{heading} {hs_codes.iloc[0][4:]}"
    return f"{heading}[{' + '.join('.' + hs_codes.str[4:])}]"


def _product_list() -> pd.DataFrame:
    links = _links().groupby("product")
    code = links["product"].first().str.replace(r"(..)(?!$)", r"\1.", regex=True)
    columns = {
        "Order": range(1, len(code) + 1),
        "Level": 3,
        "Code": code,
        "Parent": code.str[:8],
        "Description": links["name"].agg("; ".join),
        "Unit": links["unit"].first().replace({"m2": "m²", "kg H2SO4": "kg H₂SO₄"}),
        "Description of unit": None,
        # The figures include what a plant makes for its own use.
        "Production type": "T",
        "Description of production type": "Total production",
        "References to HS/CN": links["hs_code"].agg(_reference),
    }
    return pd.DataFrame(columns)
