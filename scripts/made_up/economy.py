"""A world of trading countries in which every product and every activity balances.

Demand pulls production: each country buys its end uses from all origins by fixed
shares, the makers buy their materials likewise, and so on up to mines and scrap yards.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from made_up.catalogue import (
    CONTENTS,
    ELEMENTS,
    END_USES,
    GOODS,
    LAYERS,
    PROCESSES,
    parse_shares,
)

Array = NDArray[np.float64]

BASE_YEAR = 2011
GROWTH_PER_YEAR = 0.025
HOME_BIAS = {"local": 150.0, "basic": 25.0, "recovery": 20.0}
USUAL_HOME_BIAS = 14.0
INSTALLATION_WASTE = 0.04
# Share of the first country's use that it takes out of its inventories.
DRAWN_FROM_INVENTORY = {"100199": 0.04, "740311": 0.02}
DEFAULT_FEEDSTOCK = {"Co": "810520", "Al": "760612"}
OUTSIDE = ("resources", "waste")


@dataclass(frozen=True)
class Economy:
    """The truth. `flows` and `trade` hold tonnes, in total and in each of `LAYERS`.

    `flows` has the flow types and accounts of elemflow's result. An outflow keeps the
    `hs_code` of the good that ends there; process waste has none.
    """

    countries: pd.DataFrame
    years: tuple[int, ...]
    flows: pd.DataFrame
    trade: pd.DataFrame


def layer_fractions(contents: pd.DataFrame) -> pd.DataFrame:
    """One row per good, one column per layer, summing to 1."""
    wide = contents.pivot(index="hs_code", columns="element", values="mass_fraction")
    fractions = wide.reindex(index=GOODS.index, columns=ELEMENTS).fillna(0.0)
    return fractions.assign(rest=1 - fractions.sum(axis=1))


def make_economy(
    countries: pd.DataFrame,
    years: Sequence[int],
    rng: np.random.Generator,
    contents: pd.DataFrame = CONTENTS,
) -> Economy:
    """Draw one world, for `BASE_YEAR` and each of `years`."""
    fractions = layer_fractions(contents)
    sourcing = _draw_sourcing(countries, rng)
    demand = _draw_demand(countries, rng)
    trend = rng.normal(GROWTH_PER_YEAR, 0.02, demand.shape)
    flows, trade = [], []
    for year in (BASE_YEAR, *years):
        drift = rng.lognormal(0, 0.25 if year == BASE_YEAR else 0.08, sourcing.shape)
        ledger = _Ledger(countries, fractions, sourcing * drift)
        growth = np.exp(trend * (year - years[0]) + rng.normal(0, 0.02, demand.shape))
        ledger.run(demand * growth)
        flows.append(ledger.flows().assign(year=year))
        trade.append(ledger.trade().assign(year=year))
    return Economy(
        countries,
        tuple(years),
        pd.concat(flows, ignore_index=True),
        pd.concat(trade, ignore_index=True),
    )


def _draw_sourcing(countries: pd.DataFrame, rng: np.random.Generator) -> Array:
    """How strongly each destination draws on each origin: good x origin x destination."""
    count = len(countries)
    capacity = countries[GOODS["sector"]].to_numpy().T * countries["million_people"].to_numpy()
    capacity = capacity * rng.lognormal(0, 0.45, capacity.shape)
    home = GOODS["sector"].map(HOME_BIAS).fillna(USUAL_HOME_BIAS).to_numpy()
    ties = rng.lognormal(0, 0.5, (len(GOODS), count, count))
    return np.asarray(capacity[:, :, None] * ties * (1 + np.eye(count) * (home[:, None, None] - 1)))


def _draw_demand(countries: pd.DataFrame, rng: np.random.Generator) -> Array:
    """Tonnes of each end use in each country."""
    thousand_people = 1000 * (countries["million_people"] * countries["wealth"]).to_numpy()
    usual = np.outer(END_USES["kg_per_head"], thousand_people)
    return np.asarray(usual * rng.lognormal(0, 0.2, usual.shape))


def _inputs_per_tonne(
    process: pd.Series, fractions: pd.DataFrame
) -> tuple[dict[str, float], dict[str, Array]]:
    """The goods bought, and the layers taken from outside, to make one tonne."""
    bought = parse_shares(process["parts"])
    extracted: dict[str, Array] = defaultdict(lambda: np.zeros(len(LAYERS)))
    for position, layer in enumerate(LAYERS):
        content = fractions[layer]
        held = sum(tonnes * content[code] for code, tonnes in bought.items())
        # Parts are built in whole; only raw material is cut to waste.
        shortfall = (content[process["hs_code"]] - held) / process["material_yield"]
        if shortfall <= 1e-12:
            continue
        basket = parse_shares(process[layer]) or {DEFAULT_FEEDSTOCK[layer]: 1.0}
        for code, share in basket.items():
            if code in OUTSIDE:
                extracted[code][position] += share * shortfall
            else:
                bought[code] = bought.get(code, 0.0) + share * shortfall / content[code]
    return bought, extracted


class _Ledger:
    """The flows of one year, booked from end uses upstream. Amounts are per country."""

    def __init__(self, countries: pd.DataFrame, fractions: pd.DataFrame, sourcing: Array) -> None:
        self.countries = countries
        self.fractions = fractions
        self.origin_shares = dict(
            zip(GOODS.index, sourcing / sourcing.sum(axis=1, keepdims=True), strict=True)
        )
        self.use: dict[str, Array] = defaultdict(lambda: np.zeros(len(countries)))
        self.deliveries: dict[str, Array] = {}
        self.entries: dict[tuple[str, str, str, str], Array] = defaultdict(
            lambda: np.zeros((len(countries), len(LAYERS)))
        )

    def run(self, demand: Array) -> None:
        for (_, end_use), tonnes in zip(END_USES.iterrows(), demand, strict=True):
            self._consume(end_use, tonnes)
        for code, routes in PROCESSES.groupby("hs_code", sort=False):
            output = self._source(str(code))
            secondary = self.countries["secondary_share"].to_numpy()
            route_share = {"only": 1.0, "primary": 1 - secondary, "secondary": secondary}
            for _, process in routes.iterrows():
                self._make(process, output * route_share[process["route"]])

    def flows(self) -> pd.DataFrame:
        keys = pd.MultiIndex.from_tuples(
            [(country, *key) for key in self.entries for country in self.countries.index],
            names=["country", "flow_type", "hs_code", "activity_code", "account"],
        )
        return _with_total(pd.DataFrame(np.vstack(list(self.entries.values())), keys, LAYERS))

    def trade(self) -> pd.DataFrame:
        """Deliveries from origin to destination, those at home included."""
        codes = self.countries.index
        keys = pd.MultiIndex.from_product(
            [list(self.deliveries), codes, codes], names=["hs_code", "exporter", "importer"]
        )
        layers = [self._layers(code, tonnes.ravel()) for code, tonnes in self.deliveries.items()]
        return _with_total(pd.DataFrame(np.vstack(layers), keys, LAYERS))

    def _layers(self, code: str, tonnes: Array) -> Array:
        return np.outer(tonnes, self.fractions.loc[code].to_numpy())

    def _buy(self, code: str, activity: str, tonnes: Array) -> Array:
        if code in self.deliveries:
            raise ValueError(f"List {code} in processes.csv after every process that uses it.")
        self.use[code] += tonnes
        flow_type = "intermediate_use" if activity.startswith("A_") else "final_use"
        layers = self._layers(code, tonnes)
        self.entries[flow_type, code, activity, ""] += layers
        return layers

    def _consume(self, end_use: pd.Series, tonnes: Array) -> None:
        code = end_use["hs_code"]
        for buyer, share in parse_shares(end_use["buyers"]).items():
            layers = self._buy(code, buyer, share * tonnes)
            offcuts = INSTALLATION_WASTE if buyer == "A_CONS" else 0.0
            self.entries["outflow", code, buyer, end_use["account"]] += (1 - offcuts) * layers
            self.entries["outflow", "", buyer, "waste"] += offcuts * layers

    def _source(self, code: str) -> Array:
        """Book the trade that meets the use of a good, and return each country's output."""
        drawn = np.zeros(len(self.countries))
        drawn[0] = DRAWN_FROM_INVENTORY.get(code, 0.0) * self.use[code][0]
        self.entries["inventory_withdrawal", code, "I_CHIN", ""] += self._layers(code, drawn)
        self.entries["extraction", "", "I_CHIN", "stock_addition"] += self._layers(code, drawn)
        deliveries = self.origin_shares[code] * (self.use[code] - drawn)
        self.deliveries[code] = deliveries
        abroad = deliveries - np.diag(np.diag(deliveries))
        self.entries["import", code, "", ""] += self._layers(code, abroad.sum(axis=0))
        self.entries["export", code, "", ""] += self._layers(code, abroad.sum(axis=1))
        return np.asarray(deliveries.sum(axis=1))

    def _make(self, process: pd.Series, tonnes: Array) -> None:
        code, activity = process["hs_code"], process["activity_code"]
        bought, extracted = _inputs_per_tonne(process, self.fractions)
        made = self._layers(code, tonnes)
        self.entries["production", code, activity, ""] += made
        waste = -made
        for material, per_tonne in bought.items():
            waste += self._buy(material, activity, per_tonne * tonnes)
        for account, layers in extracted.items():
            self.entries["extraction", "", activity, account] += np.outer(tonnes, layers)
            waste += np.outer(tonnes, layers)
        self.entries["outflow", "", activity, "waste"] += waste


def _with_total(layers: pd.DataFrame) -> pd.DataFrame:
    layers = layers.where(layers.abs() > 1e-8, 0.0)
    table = layers.assign(tonnes=layers.sum(axis=1)).reset_index()
    return table[table["tonnes"] != 0]
