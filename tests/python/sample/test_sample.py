"""The committed sample is what its script writes, and the truth behind it is a real balance."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from made_up.catalogue import CONTENTS, COUNTRIES, LAYERS
from made_up.economy import make_economy
from python_calamine import CalamineWorkbook

ROOT = Path(__file__).parents[3]
SAMPLE = ROOT / "sample"


def contents_of(folder):
    """Bytes of each file, but cells of workbooks, whose bytes depend on the zip library."""

    def read(path):
        if path.suffix != ".xlsx":
            return path.read_bytes().splitlines()
        workbook = CalamineWorkbook.from_path(path)
        return {name: workbook.get_sheet_by_name(name).to_python() for name in workbook.sheet_names}

    return {path.relative_to(folder): read(path) for path in folder.rglob("*") if path.is_file()}


def test_script_reproduces_the_committed_sample(tmp_path):
    subprocess.run([sys.executable, ROOT / "scripts" / "make_sample.py", tmp_path], check=True)
    written, committed = contents_of(tmp_path), contents_of(SAMPLE)

    assert sorted(written) == sorted(committed)
    assert [path for path in written if written[path] != committed[path]] == []


@pytest.fixture(scope="module", params=["mass_fraction", "high"])
def truth(request):
    """A world with the shipped contents, and one with other contents."""
    richer = CONTENTS["mass_fraction"] + 0.05 * (
        CONTENTS[request.param] - CONTENTS["mass_fraction"]
    )
    return make_economy(
        COUNTRIES, [2018], np.random.default_rng(7), CONTENTS.assign(mass_fraction=richer)
    )


@pytest.mark.parametrize(
    ("node", "entering", "leaving"),
    [
        (
            "hs_code",
            ["production", "import", "inventory_withdrawal"],
            ["intermediate_use", "final_use", "export"],
        ),
        (
            "activity_code",
            ["intermediate_use", "final_use", "extraction"],
            ["production", "inventory_withdrawal", "outflow"],
        ),
    ],
)
def test_truth_balances_in_every_layer(truth, node, entering, leaving):
    def total(flow_types):
        flows = truth.flows[truth.flows["flow_type"].isin(flow_types)]
        return flows.groupby(["country", "year", node])[LAYERS].sum()

    pd.testing.assert_frame_equal(total(entering), total(leaving), rtol=1e-9, atol=1e-6)
    assert (truth.flows[LAYERS] >= 0).all(axis=None)


def test_aggregate_table_balances_by_product_and_draws_on_inventories():
    def read(pattern):
        (path,) = (SAMPLE / "exiobase").glob(pattern)
        return pd.read_csv(path, header=None, skiprows=4, index_col=[0, 1, 2, 3, 4])

    final_demand = read("*_FD.csv")
    used = read("MR_HUSE*").sum(axis=1) + final_demand.sum(axis=1)

    np.testing.assert_allclose(read("MR_HSUP*").sum(axis=1), used, atol=1e-5)
    assert final_demand.min(axis=None) < 0


def test_sample_holds_the_awkward_cases():
    (path,) = (SAMPLE / "prodcom").glob("ds-*.csv")
    cells = pd.read_csv(path, dtype=str)

    assert {":C", ":E", "PST", "M2", "KG_H2SO4"} <= set(cells["OBS_VALUE"])
    assert cells["product"].str.contains("Z").any()
    assert pd.read_csv(next((SAMPLE / "baci").glob("BACI*")))["q"].isna().any()
