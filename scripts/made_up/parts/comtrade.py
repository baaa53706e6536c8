"""Exports both counted and weighed, in the Comtrade Plus layout: they give piece weights."""

from pathlib import Path

import numpy as np
import pandas as pd

from made_up.catalogue import GOODS
from made_up.economy import Economy
from made_up.noise import Noise
from made_up.parts import write_csv

UNIT_CODES = {"p/st": 5, "m2": 2}
UNIT_ABBREVIATIONS = {"p/st": "u", "m2": "m²"}


def write(folder: Path, economy: Economy, rng: np.random.Generator, noise: Noise) -> None:
    flows = economy.flows.join(GOODS, on="hs_code").join(
        economy.countries[["baci_code", "region"]], on="country"
    )
    exports = flows[
        (flows["flow_type"] == "export")
        & flows["year"].isin(economy.years)
        & flows["unit"].isin(UNIT_CODES)
        & (flows["region"] == "WA")
    ].sort_values(["year", "country", "hs_code"])
    # What is traded is not quite what is made, so a good's piece weight is off everywhere.
    bias = pd.Series(rng.lognormal(0, noise.piece_weight_sd, len(GOODS)), GOODS.index)
    kg_per_unit = (
        exports["kg_per_unit"] * exports["hs_code"].map(bias) * rng.lognormal(0, 0.03, len(exports))
    )
    kg = 1000 * exports["tonnes"]
    value_usd = (kg * exports["usd_per_kg"]).round()
    year = exports["year"]
    columns = {
        "typeCode": "C",
        "freqCode": "A",
        "refPeriodId": year * 10000 + 101,
        "refYear": year,
        "refMonth": 52,
        "period": year,
        "reporterCode": exports["baci_code"],
        "reporterISO": exports["country"],
        "reporterDesc": exports["country"].map(economy.countries["name"]),
        "flowCode": "X",
        "flowDesc": "Export",
        "partnerCode": 0,
        "partnerISO": "W00",
        "partnerDesc": "World",
        "partner2Code": 0,
        "partner2ISO": "W00",
        "partner2Desc": "World",
        "classificationCode": "H5",
        "classificationSearchCode": "HS",
        "isOriginalClassification": "true",
        "cmdCode": exports["hs_code"],
        "cmdDesc": exports["name"],
        "aggrLevel": 6,
        "isLeaf": "true",
        "customsCode": "C00",
        "customsDesc": "TOTAL CPC",
        "mosCode": 0,
        "motCode": 0,
        "motDesc": "TOTAL MOT",
        "qtyUnitCode": exports["unit"].map(UNIT_CODES),
        "qtyUnitAbbr": exports["unit"].map(UNIT_ABBREVIATIONS),
        "qty": (kg / kg_per_unit).round(),
        "isQtyEstimated": "false",
        "altQtyUnitCode": -1,
        "altQtyUnitAbbr": "N/A",
        "altQty": None,
        "isAltQtyEstimated": "false",
        "netWgt": kg.round(),
        "isNetWgtEstimated": "false",
        "grossWgt": None,
        "isGrossWgtEstimated": "false",
        "cifvalue": None,
        "fobvalue": value_usd,
        "primaryValue": value_usd,
        "legacyEstimationFlag": 0,
        "isReported": "true",
        "isAggregate": "false",
    }
    write_csv(pd.DataFrame(columns), folder / "comtrade" / "TradeData.csv")
