"""Bilateral trade in CEPII's BACI layout, with its country and reliability tables."""

from pathlib import Path

import numpy as np
import pandas as pd

from made_up.catalogue import GOODS
from made_up.economy import Economy
from made_up.noise import Noise
from made_up.parts import write_csv


def write(folder: Path, economy: Economy, rng: np.random.Generator, noise: Noise) -> None:
    countries = economy.countries
    for year in economy.years:
        rows = _observed_trade(economy, year, rng, noise)
        write_csv(rows, folder / "baci" / f"BACI_HS17_Y{year}_made_up.csv")
    codes = {
        "country_code": countries["baci_code"],
        "country_name": countries["name"],
        "country_iso2": countries["iso2"],
        "country_iso3": countries.index,
    }
    write_csv(pd.DataFrame(codes), folder / "baci" / "country_codes.csv")
    reliability = {"c": countries["baci_code"]} | {
        f"{measure}_unreliability_{side}": countries["unreliability"]
        for measure in "vq"
        for side in "ij"
    }
    write_csv(pd.DataFrame(reliability), folder / "baci" / "reporter_reliability.csv")


def _observed_trade(
    economy: Economy, year: int, rng: np.random.Generator, noise: Noise
) -> pd.DataFrame:
    trade = economy.trade
    trade = trade[(trade["year"] == year) & (trade["exporter"] != trade["importer"])]
    exporter = economy.countries.loc[trade["exporter"]]
    importer = economy.countries.loc[trade["importer"]]
    unreliability = np.sqrt(
        exporter["unreliability"].to_numpy() * importer["unreliability"].to_numpy()
    )
    price = trade["hs_code"].map(GOODS["usd_per_kg"]) * rng.lognormal(0, noise.price_sd, len(trade))
    tonnes = trade["tonnes"] * rng.lognormal(0, noise.trade_sd * unreliability)
    rows = {
        "t": year,
        "i": exporter["baci_code"].to_numpy(),
        "j": importer["baci_code"].to_numpy(),
        "k": trade["hs_code"],
        "v": (trade["tonnes"] * price).round(3),
        "q": tonnes.round(3).mask(rng.random(len(trade)) < noise.missing_weight_share),
    }
    return pd.DataFrame(rows).sort_values(["i", "j", "k"])
