"""The true origins of a made-up economy, followed good by good through its recipes."""

import numpy as np
import pandas as pd

from made_up.catalogue import CONTENTS, LAYERS, PROCESSES
from made_up.economy import Economy, _inputs_per_tonne, layer_fractions


def true_origins(economy: Economy, year: int, element: str) -> pd.DataFrame:
    """Tonnes of the element in each country's output and imports of each good, by their mine.

    The index is HS code and country. The columns are the countries, and `recycled`. What comes out
    of inventories is taken to be like the rest of the year's purchases.
    """
    countries, fractions = economy.countries.index, layer_fractions(CONTENTS)
    count, layer = len(countries), LAYERS.index(element)
    outside = {"resources": np.eye(count, count + 1), "waste": np.eye(count + 1)[[count] * count]}
    secondary = economy.countries["secondary_share"].to_numpy()[:, None]
    route_share = {"only": 1.0, "primary": 1 - secondary, "secondary": secondary}
    trade = economy.trade[economy.trade["year"] == year]
    purchased, supplied = {}, {}
    for code, routes in reversed(list(PROCESSES.groupby("hs_code", sort=False))):
        made = np.zeros((count, count + 1))
        for _, process in routes.iterrows():
            bought, extracted = _inputs_per_tonne(process, fractions)
            inputs = np.zeros_like(made)
            for good, tonnes in bought.items():
                inputs += tonnes * fractions.at[good, element] * purchased[good]
            for account, layers in extracted.items():
                inputs += layers[layer] * outside[account]
            made += route_share[process["route"]] * _shares(inputs)
        # By exporter and importer, with deliveries at home on the diagonal.
        deliveries = (
            trade[trade["hs_code"] == code]
            .pivot(index="exporter", columns="importer", values=element)
            .reindex(index=countries, columns=countries)
            .fillna(0.0)
            .to_numpy()
        )
        purchases = deliveries.T @ made
        exports = deliveries.sum(axis=1) - np.diag(deliveries)
        purchased[code] = _shares(purchases)
        supply = purchases + exports[:, None] * made
        supplied[code] = pd.DataFrame(supply, countries, [*countries, "recycled"])
    return pd.concat(supplied, names=["hs_code", "country"])


def _shares(tonnes: np.ndarray) -> np.ndarray:
    total = tonnes.sum(axis=1, keepdims=True)
    return np.divide(tonnes, total, out=np.zeros_like(tonnes), where=total > 0)
