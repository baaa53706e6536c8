"""What inserting a country's own accounts moved."""

import numpy as np
import pandas as pd

from elemflow.footprints.accounts import Accounts
from elemflow.footprints.system import grouping, regions_of
from elemflow.footprints.tables import by_origin

KEYS = ["measure", "stressor", "region", "code"]


def key_figures(accounts: Accounts, country: str, national_products: pd.DataFrame) -> pd.DataFrame:
    """Return `measure, stressor, region, code, amount`, with the same labels before and after.

    `national_products` shares each sector of the table among the country's own products.
    """
    system, regions = accounts.system, accounts.system.regions
    homes = regions_of(system.sectors)
    is_own, home = np.asarray(homes == country), grouping(homes, regions)
    products, shares = national_products.columns, national_products.to_numpy()

    trade = pd.DataFrame(home.T @ (system.flows @ home + accounts.demand), regions, regions)
    trade = trade.rename_axis(index="region", columns="region")
    bought = accounts.demand[:, regions == country] * shares
    footprint = pd.DataFrame(accounts.multipliers @ bought, system.stressors, products)
    foreign = pd.Series(system.output, system.sectors.set_names(["region", "code"]))[~is_own]
    national = pd.Series(system.output[is_own] @ shares[is_own], products)
    apart = accounts.direct + accounts.without_output + accounts.multipliers @ accounts.unallocated
    no_product = pd.DataFrame(apart, system.stressors.rename("stressor"), regions)[country]
    figures = [
        ("footprint_by_origin", _stacked(by_origin(accounts, country), "region")),
        ("footprint_by_product", _stacked(footprint, "code")),
        ("footprint_by_product", no_product),
        ("gdp", pd.Series(system.value_added @ home, regions).rename_axis("region")),
        ("output", pd.concat([foreign, pd.concat({country: national}, names=["region", "code"])])),
        ("imports", trade[country].drop(country)),
        ("exports", trade.loc[country].drop(country)),
    ]
    return pd.concat(
        amounts.rename("amount").reset_index().assign(measure=measure)
        for measure, amounts in figures
    )[[*KEYS, "amount"]]


def _stacked(wide: pd.DataFrame, name: str) -> pd.Series:
    return pd.Series(wide.rename_axis(index="stressor", columns=name).stack())
