"""The base year's truth, seen the way EXIOBASE's hybrid tables see it, and then biased.

Ores count as metal content and vehicles as money. Scrap is no product: remelters supply
a treatment service and take the metal in as waste.
"""

import numpy as np
import pandas as pd

from made_up.catalogue import ELEMENTS, GOODS, LAYERS, USD_PER_EUR
from made_up.economy import BASE_YEAR, Economy
from made_up.noise import Noise

ROW, COLUMN = ["product_region", "product_code"], ["region", "activity_code"]
METAL_ORES = ["C_COPO", "C_ONFO", "C_ALUO"]
SCRAP = ["C_COPW", "C_ONFW"]
RESOURCES = {
    "A_WHEA": "Carbon dioxide, in air",
    "A_GASE": "Natural gas",
    "A_IRON": "Iron ores",
    "A_COPO": "Copper ores",
    "A_ALUO": "Bauxite and aluminium ores",
    "A_ONFO": "Other non-ferrous metal ores",
    "A_CMNT": "Limestone, gypsum, chalk, dolomite",
}
MINERAL_WASTE = "Construction materials and mining waste (excl. unused mining material)"
MATERIALS = {
    "Cu": "Copper",
    "Al": "Aluminium",
    "Ta": "non-ferrous metals",
    "Co": "non-ferrous metals",
}
BULK_MATERIALS = {
    "A_CONS": MINERAL_WASTE,
    "A_CMNT": MINERAL_WASTE,
    "A_PLAS": "Plastics",
} | dict.fromkeys(
    ["A_IRON", "A_COPO", "A_ALUO", "A_ONFO", "A_COPP", "A_ALUM", "A_ONFM", "A_STEL"], "Mining waste"
)
# Old stock discarded, per tonne added, in an economy that is still growing.
DISCARDS_PER_ADDITION = 0.55
HIGHEST_RECOVERY_RATE = 0.7
CO2_PER_TONNE_OF_GAS = 2.75
TJ_PER_TONNE_OF_GAS = 0.025
MEURO_PER_MILLION_PEOPLE = {"C_CONS": 2500.0, "C_OBUS": 9000.0, "C_RYMS": 60.0}
BUYERS = {
    "C_POWG": {"F_HOUS": 0.35, "A_OBUS": 0.25},
    "C_CONS": {"I_GFCF": 0.85, "F_HOUS": 0.05, "A_OBUS": 0.1},
    "C_OBUS": {"F_HOUS": 0.45, "F_GOVE": 0.25, "A_CONS": 0.08},
    "C_RYMS": {},
}


def base_flows(economy: Economy) -> pd.DataFrame:
    """The true flows of the base year, with their region and EXIOBASE product."""
    flows = economy.flows[economy.flows["year"] == BASE_YEAR].join(GOODS, on="hs_code")
    return flows.assign(region=flows["country"].map(economy.countries["region"]))


def use_table(economy: Economy, rng: np.random.Generator, noise: Noise) -> "pd.Series[float]":
    """Intermediate and final use by origin, off by a factor per row and one per cell."""
    flows = base_flows(economy)
    cells = pd.concat(
        [_goods_used(economy, flows), _services_used(economy, flows), _treatment_used(flows)]
    )
    use = cells.groupby(ROW + COLUMN)["amount"].sum()
    row = use.groupby(ROW).ngroup().to_numpy()
    bias = rng.lognormal(0, noise.table_row_sd, row.max() + 1)[row]
    return (use * bias * rng.lognormal(0, noise.table_cell_sd, len(use))).round(3)


def supply_table(economy: Economy, use: "pd.Series[float]") -> "pd.Series[float]":
    """Each product's use, credited to its makers, so that products balance exactly."""
    flows = base_flows(economy)
    made = flows[(flows["flow_type"] == "production") & ~flows["exiobase_code"].isin(SCRAP)]
    tonnes = made.groupby(["region", "exiobase_code", "activity_code"])["tonnes"].sum()
    shares = (tonnes / tonnes.groupby(level=[0, 1]).transform("sum")).rename_axis(
        [*ROW, "activity_code"]
    )
    supply = (
        use.groupby(ROW).sum().reset_index().merge(shares.rename("share").reset_index(), how="left")
    )
    supply = supply.fillna({"share": 1.0, "activity_code": "A" + supply["product_code"].str[1:]})
    supply = supply.assign(region=supply["product_region"]).set_index(ROW + COLUMN)
    return (supply["amount"] * supply["share"]).round(6)


def extensions(economy: Economy, rng: np.random.Generator, noise: Noise) -> "pd.Series[float]":
    """Tonnes by extension, stressor, region and activity."""
    flows = base_flows(economy)
    outflows = flows[flows["flow_type"] == "outflow"]
    stock = outflows[outflows["account"] == "stock_addition"]
    is_vehicle = stock["exiobase_code"] == "C_MOTO"
    finished_vehicles = flows["hs_code"].isin(stock.loc[is_vehicle, "hs_code"])
    parts = {
        "resource": _resources(flows),
        "Emiss": _emissions(outflows),
        "waste_sup": _by_material(outflows[outflows["account"] == "waste"]),
        "waste_use": _by_material(_scrap_used(flows)),
        "stock_addition": _by_material(stock[~is_vehicle]),
        "mach_sup_waste": _by_material(
            flows[finished_vehicles & (flows["flow_type"] == "production")]
        ),
        "mach_use_waste": _by_material(stock[is_vehicle]),
        "waste_from_stocks": _by_material(_discards(flows)),
    }
    cells = pd.concat(parts, names=["extension", None]).reset_index(level=0)
    amounts = cells.groupby(["extension", "stressor", *COLUMN])["amount"].sum()
    return (amounts * rng.lognormal(0, noise.table_cell_sd, len(amounts))).round(3)


def _goods_used(economy: Economy, flows: pd.DataFrame) -> pd.DataFrame:
    is_use = flows["flow_type"].isin(["intermediate_use", "final_use", "inventory_withdrawal"])
    use = flows[is_use & ~flows["exiobase_code"].isin(SCRAP)]
    amount = use["tonnes"].mask(use["exiobase_code"].isin(METAL_ORES), use[ELEMENTS].sum(axis=1))
    meuro = use["tonnes"] * use["usd_per_kg"] / USD_PER_EUR / 1000
    amount = amount.mask(use["exiobase_code"] == "C_MOTO", meuro)
    use = use.assign(amount=amount.mask(use["flow_type"] == "inventory_withdrawal", -amount))
    trade = economy.trade[economy.trade["year"] == BASE_YEAR]
    origins = pd.DataFrame(
        {
            "country": trade["importer"],
            "hs_code": trade["hs_code"],
            "product_region": trade["exporter"].map(economy.countries["region"]),
            "share": trade["tonnes"]
            / trade.groupby(["importer", "hs_code"])["tonnes"].transform("sum"),
        }
    )
    use = use.merge(origins, on=["country", "hs_code"])
    return use.assign(product_code=use["exiobase_code"], amount=use["amount"] * use["share"])


def _services_used(economy: Economy, flows: pd.DataFrame) -> pd.DataFrame:
    """Power and services. What `BUYERS` leaves goes to industries by their turnover."""
    made = flows[flows["flow_type"] == "production"]
    turnover = (
        (made["tonnes"] * made["usd_per_kg"]).groupby([made["region"], made["activity_code"]]).sum()
    )
    industry_shares = (turnover / turnover.groupby("region").transform("sum")).unstack(
        fill_value=0.0
    )
    countries = economy.countries
    people = (countries["million_people"] * countries["wealth"]).groupby(countries["region"]).sum()
    burnt = flows[(flows["activity_code"] == "A_POWG") & (flows["account"] == "emissions")]
    outputs = {code: people * meuro for code, meuro in MEURO_PER_MILLION_PEOPLE.items()}
    outputs["C_POWG"] = TJ_PER_TONNE_OF_GAS * burnt.groupby("region")["tonnes"].sum()
    cells = []
    for code, buyers in BUYERS.items():
        shares = (industry_shares * (1 - sum(buyers.values()))).assign(**buyers)
        amounts = shares.mul(outputs[code], axis=0).stack().reset_index(name="amount")
        cells.append(amounts.assign(product_code=code, product_region=amounts["region"]))
    return pd.concat(cells)


def _scrap_used(flows: pd.DataFrame) -> pd.DataFrame:
    return flows[(flows["flow_type"] == "intermediate_use") & flows["exiobase_code"].isin(SCRAP)]


def _treatment_used(flows: pd.DataFrame) -> pd.DataFrame:
    """Those who discard a metal buy its treatment: half industries, half old stock."""
    waste = flows[(flows["flow_type"] == "outflow") & (flows["account"] == "waste")]
    waste = waste[~waste["activity_code"].isin(RESOURCES)]
    cells = []
    for code, element in zip(SCRAP, ["Cu", "Ta"], strict=True):
        scrap = _scrap_used(flows)
        treated = scrap[scrap["exiobase_code"] == code].groupby("region")[element].sum()
        share = waste[element] / waste.groupby("region")[element].transform("sum")
        new = waste.assign(amount=(share * waste["region"].map(treated) / 2).fillna(0.0))
        old = (treated / 2).reset_index(name="amount").assign(activity_code="I_GFCF")
        both = pd.concat([new, old])
        cells.append(both.assign(product_code=code, product_region=both["region"]))
    return pd.concat(cells)


def _discards(flows: pd.DataFrame) -> pd.DataFrame:
    """Old stock that becomes waste: at least enough to yield the scrap that is recovered."""
    totals = flows.groupby(["flow_type", "account", "region"])[LAYERS].sum()
    added = totals.loc["outflow", "stock_addition"]
    discardable = (totals.loc["extraction", "waste"] / HIGHEST_RECOVERY_RATE).sub(
        totals.loc["outflow", "waste"]
    )
    rates = (discardable / added).clip(lower=DISCARDS_PER_ADDITION).fillna(DISCARDS_PER_ADDITION)
    stock = flows[(flows["flow_type"] == "outflow") & (flows["account"] == "stock_addition")]
    discards = stock[LAYERS] * rates.loc[stock["region"]].to_numpy()
    owner = stock["activity_code"].replace(r"^A_.*", "I_GFCF", regex=True)
    return discards.assign(region=stock["region"], activity_code=owner)


def _resources(flows: pd.DataFrame) -> pd.DataFrame:
    taken = flows[flows["account"] == "resources"]
    metal = taken[ELEMENTS].sum(axis=1)
    return taken.assign(
        stressor=taken["activity_code"].map(RESOURCES).fillna("Other minerals"),
        amount=metal.where(metal > 0, taken["tonnes"]),
    )


def _emissions(outflows: pd.DataFrame) -> pd.DataFrame:
    emitted = outflows[outflows["account"] == "emissions"]
    is_gas = emitted["exiobase_code"] == "C_GASE"
    return emitted.assign(
        stressor=np.where(is_gas, "Carbon dioxide, fossil", "Other emissions nec"),
        amount=emitted["tonnes"] * np.where(is_gas, CO2_PER_TONNE_OF_GAS, 1.0),
    )


def _by_material(flows: pd.DataFrame) -> pd.DataFrame:
    cells = flows.melt(COLUMN, LAYERS, "layer", "amount")
    bulk = cells["activity_code"].map(BULK_MATERIALS).fillna("Steel")
    return cells.assign(stressor=cells["layer"].map(MATERIALS).fillna(bulk))
