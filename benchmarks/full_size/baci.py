"""A year of bilateral trade in BACI's layout, with the country and reliability tables."""

from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

from full_size.world import World, Year

MISSING_WEIGHT_SHARE = 0.02


def write(path: Path, world: World, flows: Year, rng: np.random.Generator) -> None:
    trade, numbers = flows.trade, world.countries["iso_numeric"].to_numpy(int)
    good, tonnes = trade["good"].to_numpy(), trade["tonnes"].to_numpy()
    price = world.goods["usd_per_kg"].to_numpy()[good] * rng.lognormal(0, 0.5, len(trade))
    weighed = np.maximum(tonnes * rng.lognormal(0, 0.05, len(trade)), 0.001).round(3)
    table = pa.table(
        {
            "t": np.full(len(trade), flows.year),
            "i": numbers[trade["exporter"]],
            "j": numbers[trade["importer"]],
            "k": pa.array(world.goods["hs_code"]).take(good),
            "v": np.maximum(tonnes * price, 0.001).round(3),
            "q": pa.array(weighed, mask=rng.random(len(trade)) < MISSING_WEIGHT_SHARE),
        }
    )
    with path.open("wb") as file:
        file.write(b"t,i,j,k,v,q\n")
        options = pyarrow.csv.WriteOptions(include_header=False, quoting_style="none")
        pyarrow.csv.write_csv(table, file, options)


def write_countries(folder: Path, world: World, rng: np.random.Generator) -> None:
    countries = world.countries
    numbers = countries["iso_numeric"].astype(int)
    codes = {
        "country_code": numbers,
        "country_name": countries["country_name"],
        "country_iso2": countries["iso2"],
        "country_iso3": countries["country"],
    }
    pd.DataFrame(codes).to_csv(folder / "country_codes.csv", index=False)
    reliability = {"c": numbers} | {
        f"{measure}_unreliability_{side}": rng.lognormal(0.1, 0.3, len(numbers)).round(6)
        for measure in "vq"
        for side in "ij"
    }
    pd.DataFrame(reliability).to_csv(folder / "reporter_reliability.csv", index=False)
