"""Sums of stressors count each gas once, and say when the main one is missing."""

import duckdb
import pytest
from footprint_branch import Branch

HEADER = "region\t\tDE\nsector\t\tmetals\n"
SATELLITE = {"CO2 - combustion - air": 5000, "CO2 - cement - air": 1000, "CH4 - air": 15}


def table(tmp_path, **extensions):
    folder = tmp_path / "data" / "mrio" / "year=2019"
    files = {"Z.txt": HEADER + "DE\tmetals\t1\n", "Y.txt": HEADER + "DE\tmetals\t9\n"}
    for name, kg in extensions.items():
        rows = "".join(f"{label}\t{amount}\n" for label, amount in kg.items())
        files[f"{name}/F.txt"] = HEADER.replace("\t\t", "\t") + rows
        files[f"{name}/unit.txt"] = "stressor\tunit\n" + "".join(f"{label}\tkg\n" for label in kg)
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return Branch(tmp_path / "data")


@pytest.mark.parametrize(
    ("extensions", "tonnes", "issue"),
    [
        (
            {"satellite": SATELLITE, "ghg": {"CO2": 6000, "CH4 - air": 15}},
            (6000 + 15 * 28) / 1000,
            "stressor_in_two_extensions",
        ),
        (
            {"satellite": SATELLITE | {"CO2 - combustion - air": 0}},
            (1000 + 15 * 28) / 1000,
            "main_gas_missing",
        ),
    ],
)
def test_greenhouse_gases(tmp_path, extensions, tonnes, issue):
    branch = table(tmp_path, **extensions)
    assert branch.value(
        "select amount from {footprint_totals} "
        "where stressor = 'Greenhouse gases' and account = 'production'"
    ) == pytest.approx(tonnes)
    assert branch.query("select distinct issue from {footprints_issues}") == [(issue,)]


def test_a_stressor_with_two_amounts_is_refused(tmp_path):
    branch = table(tmp_path, satellite=SATELLITE, ghg={"CH4 - air": 16})
    with pytest.raises(duckdb.Error, match="satellite and .*/ghg both hold CH4 - air"):
        branch.query("from {footprint_stressor_list}")
