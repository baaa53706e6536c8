"""What a recyclers' association might know: the copper recovered in the first country."""

from pathlib import Path

import numpy as np
import pandas as pd

from made_up.economy import Economy
from made_up.noise import Noise
from made_up.parts import write_csv

RELATIVE_SD = 0.05


def write(folder: Path, economy: Economy, rng: np.random.Generator, noise: Noise) -> None:
    flows, country, year = economy.flows, economy.countries.index[0], economy.years[0]
    labels = {"country": country, "year": year, "flow_type": "extraction", "account": "waste"}
    recovered = flows.loc[flows[list(labels)].eq(pd.Series(labels)).all(axis=1), "Cu"].sum()
    tonnes = round(recovered * rng.lognormal(0, RELATIVE_SD), -2)
    row = {**labels, "element": "Cu", "tonnes": tonnes, "sd_tonnes": round(RELATIVE_SD * tonnes)}
    write_csv(pd.DataFrame([row]), folder / "constraints" / "recycling.csv")
