"""What the supply chains of a scenario's goods extract and emit."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy import sparse

from elemflow.footprints import Accounts, scenario_footprints

_CASE = ["country", "scenario", "year"]
_TYPES = {
    "country": "string",
    "scenario": "string",
    "year": "int32",
    "stressor": "string",
    "amount": "float64",
}


def trace_scenarios(
    accounts: Accounts | None, factors: pd.DataFrame, stressors: Sequence[str]
) -> pd.DataFrame:
    """Footprints by country, scenario, year and stressor.

    `factors` has one row per case, `kind` and `product_code`. A `demand` factor scales the
    country's final demand for a product, from all origins; products without one are left out.
    An `input` factor scales what the users of a metal need of it per unit of their output.
    """
    if accounts is None or factors.empty or not stressors:
        return pd.DataFrame(columns=list(_TYPES)).astype(_TYPES)
    system = accounts.system
    cases = factors[_CASE].drop_duplicates().sort_values(_CASE, ignore_index=True)
    factors = factors.merge(cases.reset_index(names="case"), on=_CASE)
    codes = system.sectors.get_level_values(1)

    cells = system.final_demand.tocoo()
    purchases = pd.DataFrame(
        {
            "country": system.categories.get_level_values(0)[cells.col],
            "product_code": codes[cells.row],
            "sector": cells.row,
            "amount": cells.data,
        }
    )
    purchases = purchases.groupby(["country", "product_code", "sector"], as_index=False).sum()
    bought = factors[factors["kind"] == "demand"].merge(purchases, on=["country", "product_code"])
    demand = sparse.csr_array(
        (bought["amount"] * bought["factor"], (bought["sector"], bought["case"])),
        shape=(len(codes), len(cases)),
    )

    inputs = factors[factors["kind"] == "input"]
    by_product = inputs.pivot(index="product_code", columns="case", values="factor")
    changed = np.flatnonzero(codes.isin(by_product.index))
    input_factors = by_product.reindex(index=codes[changed], columns=cases.index).fillna(1)
    # Metal makers pass metal among themselves, and a factor on that loop would compound without
    # limit. Recyclers' negative inputs are no need either.
    is_user = ~codes.isin(by_product.index) & (system.flows[changed].sum(axis=0) >= 0)
    amounts = scenario_footprints(
        accounts, demand, changed.tolist(), input_factors.to_numpy(float), stressors, is_user
    )
    table = cases.merge(pd.DataFrame({"stressor": stressors}), how="cross")
    return table.assign(amount=amounts.to_numpy().T.ravel()).astype(_TYPES)
