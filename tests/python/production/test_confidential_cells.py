"""Withheld cells of a real extract with EU totals: electrical goods in 2011, without trade."""

import numpy as np
import pandas as pd
import pytest
from production_chain import Production

KEYS = ["country", "prodcom_code"]


@pytest.fixture(scope="module")
def extract(shared_dir):
    path = shared_dir / "data/layouts/prodcom/tbl_data_pcc_conf.csv"
    table = pd.read_csv(path, dtype={"PCC": str}).query("Year == 2011")
    names = {"Country": "country", "PCC": "prodcom_code", "Unit": "unit", "Value": "value_eur"}
    table = table.rename(columns={**names, "prodcom_units": "quantity"})
    table["status"] = np.where(table["conf"] == 1, "confidential", "reported")
    return table[[*names.values(), "quantity", "status"]]


def estimates(cells, tmp_path):
    cells.to_parquet(tmp_path / "cells.parquet", index=False)
    source = f"from '{tmp_path / 'cells.parquet'}'"
    models = Production(
        stg_prodcom=source,
        stg_group_members=f"select distinct country {source} where country != 'EU28'",
    )
    return models.connection.table(models["prodcom_eu_estimates"]).df().set_index(KEYS)


def test_estimates_fill_what_the_eu_total_leaves_over(extract, tmp_path):
    estimated = estimates(extract, tmp_path)
    is_total = extract["country"] == "EU28"
    totals = extract[is_total].set_index("prodcom_code")["quantity"]
    by_code = extract[~is_total].groupby("prodcom_code")
    left_over = totals - by_code["quantity"].sum()
    # Codes for which every member has a row, and withholds its quantity and value together.
    is_plain = extract["quantity"].isna() == extract["value_eur"].isna()
    is_plain &= (extract["quantity"] == 0) == (extract["value_eur"] == 0)
    is_whole = is_plain.groupby(extract["prodcom_code"]).sum() == 29
    filled = estimated.groupby("prodcom_code")["quantity"].sum()
    codes = filled.index[(is_whole & (left_over > 0))[filled.index]]
    assert len(codes) > 50
    assert filled[codes].to_numpy() == pytest.approx(left_over[codes].to_numpy())


def test_hidden_cells_are_recovered_better_than_by_equal_parts(extract, tmp_path):
    is_member = extract["country"] != "EU28"
    luck = np.random.default_rng(1).random(len(extract))
    is_hidden = is_member & (extract["quantity"] > 0) & (luck < 0.2)
    cells = extract.copy()
    cells.loc[is_hidden, ["quantity", "value_eur", "status"]] = [np.nan, np.nan, "confidential"]
    truth = extract[is_hidden].set_index(KEYS)["quantity"]
    by_code = cells[is_member].groupby("prodcom_code")["quantity"]
    totals = cells[~is_member].set_index("prodcom_code")["quantity"]
    equal_parts = (totals - by_code.sum()) / (by_code.size() - by_code.count())

    ratios = (estimates(cells, tmp_path)["quantity"] / truth).dropna()
    plain_ratios = truth.rdiv(equal_parts[equal_parts > 0], level="prodcom_code").dropna()
    assert len(ratios) > 0.9 * len(truth)
    assert np.log(ratios).abs().median() < np.log(plain_ratios).abs().median()
