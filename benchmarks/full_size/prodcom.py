"""Production of the EU's members in Eurostat's SDMX-CSV, and the product list."""

from pathlib import Path

import numpy as np
import pandas as pd

from full_size.world import EU_MEMBERS, Floats, World, Year

LIST_YEAR, USD_PER_EUR, CONFIDENTIAL_SHARE = 2018, 1.2, 0.25
KG_PER_PIECE = 20


def _links(world: World) -> pd.DataFrame:
    """The goods of mines and factories. Every fifth shares a code with the one before it."""
    goods = world.goods
    goods = goods[(goods["kind"] != "waste") & (goods["hs_code"] >= "11")]
    is_new = (goods.index % 5 > 0) | (goods["product_code"] != goods["product_code"].shift())
    division = (10 + goods["hs_code"].str[:2].astype(int) // 4).astype(str)
    code = division + is_new.cumsum().astype(str).str.zfill(6)
    code = code.where(is_new).ffill()
    is_counted = code.str[:2].astype(int) >= 31
    return goods.assign(product=code, unit=np.where(is_counted, "p/st", "kg"))


def write_list(folder: Path, world: World) -> None:
    links = _links(world)
    links["reference"] = links["hs_code"].str[:4] + " " + links["hs_code"].str[4:]
    codes = links.groupby("product")
    dotted = codes["product"].first().str.replace(r"(..)(?!$)", r"\1.", regex=True)
    columns = {
        "Order": range(1, len(dotted) + 1),
        "Level": 3,
        "Code": dotted,
        "Parent": dotted.str[:8],
        "Description": "A made-up heading",
        "Unit": codes["unit"].first(),
        "Description of unit": None,
        "Production type": "S",
        "Description of production type": "Sold production",
        "References to HS/CN": codes["reference"].agg(" + ".join),
    }
    pd.DataFrame(columns).to_csv(folder / f"PRD_{LIST_YEAR}_made_up.csv", index=False)


def write(path: Path, world: World, flows: Year, rng: np.random.Generator) -> None:
    cells = _cells(world, flows, rng)
    total = cells.groupby("product").sum().assign(reporter="EU27_2020")
    is_secret = (cells["PRODVAL"] > 0) & (rng.random(len(cells)) < CONFIDENTIAL_SHARE)
    cells.loc[is_secret, ["PRODQNT", "PRODVAL"]] = pd.NA
    cells.loc[is_secret, ["PQNTFLAG", "PVALFLAG"]] = ":C"
    table = pd.concat([cells.reset_index(), total.reset_index()])
    units = _links(world).groupby("product")["unit"].first().map({"kg": "KG", "p/st": "PST"})
    table["QNTUNIT"] = table["product"].map(units)
    rows = table.astype(object).melt(["reporter", "product"], None, "indicators", "OBS_VALUE")
    rows = rows.dropna().sort_values(["reporter", "product", "indicators"])
    rows.insert(3, "TIME_PERIOD", flows.year)
    heading = {"DATAFLOW": "ESTAT:DS-059358(1.0)", "LAST UPDATE": "01/07/21 11:00:00", "freq": "A"}
    rows.assign(**heading)[[*heading, *rows.columns]].to_csv(path, index=False)


def _cells(world: World, flows: Year, rng: np.random.Generator) -> pd.DataFrame:
    is_member = world.countries["iso2"].isin(EU_MEMBERS.split())
    links, trade, shape = _links(world), flows.trade, flows.made_tonnes.shape

    def traded(side: str) -> Floats:
        cell = trade["good"] * shape[1] + trade[side]
        return np.bincount(cell, trade["tonnes"], shape[0] * shape[1]).reshape(shape)

    per_kg = {
        "QNT": np.where(links["unit"] == "kg", 1, 1 / KG_PER_PIECE),
        "VAL": links["usd_per_kg"].to_numpy() / USD_PER_EUR,
    }
    sides = {"PROD": flows.made_tonnes, "EXP": traded("exporter"), "IMP": traded("importer")}
    reporters = world.countries["iso2"][is_member].rename("reporter")
    columns = {}
    for side, tonnes in sides.items():
        for measure, factor in per_kg.items():
            amounts = 1000 * tonnes[np.ix_(links.index, reporters.index)] * factor[:, None]
            amounts *= rng.lognormal(0, 0.05, amounts.shape)
            wide = pd.DataFrame(amounts, links["product"], reporters)
            columns[side + measure] = wide.groupby("product").sum().stack()
    return pd.DataFrame(columns).round().astype("Int64")
