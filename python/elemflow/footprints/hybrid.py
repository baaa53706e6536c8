"""EXIOBASE's hybrid tables as a supply-use table with a main product for every activity."""

import numpy as np
import pandas as pd
from scipy import sparse

from elemflow.footprints.system import codes_of, regions_of


def main_products(
    supply: sparse.csr_array, products: pd.MultiIndex, industries: pd.MultiIndex, units: pd.Index
) -> pd.DataFrame:
    """Return the positions `industry` and `product`, and the product's `share` of the industry.

    The main product is the industry's namesake: A_COPP makes C_COPP. Coal mines and refineries
    have none. They are split, by amount, among those of their products that no industry is named
    after. Failing that too, the main product is the largest.
    """
    cells = supply.tocoo()
    made = pd.DataFrame({"industry": cells.col, "product": cells.row, "amount": cells.data})
    made = made[made["amount"] > 0]
    stems, names = codes_of(products).str[2:], codes_of(industries).str[2:]
    made["rank"] = np.select(
        [stems[made["product"]] == names[made["industry"]], ~stems.isin(names)[made["product"]]],
        [0, 1],
        default=2,
    )
    made["unit"] = units[made["product"]]
    made = made.sort_values(["rank", "amount", "product"], ascending=[True, False, True])
    best = made.groupby("industry").transform("first")
    is_joint = (made["rank"] == 1) & (best["rank"] == 1) & (made["unit"] == best["unit"])
    made = made[is_joint | (made["product"] == best["product"])]
    made["share"] = made["amount"] / made.groupby("industry")["amount"].transform("sum")

    # An industry that makes nothing here still needs a place for its inputs and stressors.
    idle = np.setdiff1d(np.arange(len(industries)), made["industry"])
    usual = pd.Series(codes_of(products)[made["product"]], names[made["industry"]])
    own = pd.Series(codes_of(products), stems)
    codes = pd.concat([own, usual]).groupby(level=0).first().reindex(names[idle])
    keys = [regions_of(industries)[idle], codes.fillna(codes_of(products)[0])]
    places = products.get_indexer(pd.MultiIndex.from_arrays(keys))
    table = pd.concat([made, pd.DataFrame({"industry": idle, "product": places, "share": 1.0})])
    return table[["industry", "product", "share"]].sort_values(["industry", "product"])


def split_industries(
    supply: sparse.csr_array, mains: pd.DataFrame
) -> tuple[sparse.csr_array, sparse.csr_array]:
    """Return the supply table with a column per row of `mains`, and industries by these shares."""
    industry, product = mains["industry"].to_numpy(), mains["product"].to_numpy()
    columns = np.arange(len(mains))
    shares = sparse.csr_array((mains["share"], (industry, columns)), (supply.shape[1], len(mains)))
    amounts = supply[product, industry]
    others = supply - sparse.csr_array((amounts, (product, industry)), supply.shape)
    own = sparse.csr_array((amounts, (product, columns)), (supply.shape[0], len(mains)))
    return sparse.csr_array(others @ shares + own), shares
