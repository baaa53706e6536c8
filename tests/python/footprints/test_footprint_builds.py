"""The footprints of the shared builds, and of the hybrid tables."""

import shutil

import pandas as pd
import pytest
from footprint_branch import CHECKS, Branch
from small_systems import axis, csr
from sql_models import ROOT

from elemflow.footprints.hybrid import main_products, split_industries

RESULTS = [
    "footprint_totals",
    "footprints",
    "footprint_origins",
    "footprint_stressors",
    "snac_footprints",
    "snac_changes",
]


def test_the_sample_has_both_tables_and_national_accounts(sample_build):
    assert sample_build.query("select distinct source, year from footprints order by all") == [
        ("hybrid", 2011),
        ("mrio", 2018),
    ]
    (path,) = (ROOT / "sample" / "national_accounts").rglob("emissions.csv")
    kilotonnes = pd.read_csv(path).groupby("stressor")["amount"].sum()
    assert sample_build.value(
        "select amount from footprint_totals where region = 'XAA' and year = 2018"
        " and stressor = 'Greenhouse gases' and account = 'production'"
    ) == pytest.approx(
        1000 * (kilotonnes["CO2 - combustion - air"] + 28 * kilotonnes["CH4 - agriculture - air"])
    )


def test_each_country_has_its_products_in_one_classification(sample_build):
    assert sample_build.query(
        "select distinct region, product_code from footprints where region in ('XAA', 'XBB')"
        " and product_code in ('Equipment', 'Machinery', 'Vehicles') order by all"
    ) == [("XAA", "Machinery"), ("XAA", "Vehicles"), ("XBB", "Equipment")]


@pytest.mark.parametrize(
    ("check", "breaking_sql"),
    [
        (0, "update footprint_totals set amount = 1.001 * amount where account = 'consumption'"),
        (0, "update footprint_totals set amount = null where region = 'XBB'"),
        (0, "delete from footprint_totals where account = 'exports'"),
        (1, "delete from footprints where part = 'direct'"),
        (1, "delete from footprint_origins where region = 'XBB'"),
        (1, "update footprints set amount = null where product_code = 'Vehicles'"),
        (2, "update snac_changes set amount_after = 1.001 * amount_after where measure = 'gdp'"),
        (2, "delete from snac_changes where product_code = 'Vehicles'"),
    ],
)
def test_each_check_can_fail(sample_build, check, breaking_sql):
    assert sample_build.failing_rows(CHECKS[check], breaking_sql)


def test_without_tables_the_footprints_are_empty(minerals_build):
    assert [minerals_build.value(f"select count(*) from {name}") for name in RESULTS] == [0] * 6


def test_the_united_kingdom_has_a_metal_ore_footprint_by_origin(uk_build, shared_dir):
    origins = dict(
        uk_build.query(
            "select origin, amount from footprint_origins where region = 'GBR'"
            " and stressor = 'Metal ores' and unit = 'tonnes (metal content)'"
        )
    )
    assert origins["ROW_WA"] > 0.99 * sum(origins.values()) > 1e6

    (path,) = (shared_dir / "data" / "uk_2018" / "exiobase").glob("*.xlsx")
    sheet = pd.read_excel(path, "resource_act", header=None, skiprows=4, engine="calamine")
    mined = sheet[sheet[0].str.endswith(" ores")].iloc[:, 2:].to_numpy().sum()
    assert uk_build.value(
        "select sum(amount) from footprint_totals"
        " where stressor = 'Metal ores' and account = 'consumption'"
    ) == pytest.approx(mined, rel=1e-9)


def test_every_construct_shares_out_the_same_world_total(tmp_path):
    data = tmp_path / "data"
    shutil.copytree(ROOT / "sample" / "exiobase", data / "exiobase")
    (data / "baci").mkdir()
    shutil.copy(ROOT / "sample" / "baci" / "country_codes.csv", data / "baci")
    totals, copper = [], []
    for construct in ("by_product", "industry_technology", "commodity_technology"):
        branch = Branch(data, construct=construct).checked()
        totals.append(
            branch.value("select sum(amount) from {footprints} where account = 'consumption'")
        )
        system = branch.system("hybrid")
        copper.append(system.output[system.sectors.get_level_values(1) == "C_COPP"].sum())
    assert totals == pytest.approx([totals[0]] * 3, rel=1e-9)
    # Remelted copper displaces smelted copper, except where a product has one recipe for all.
    remelted = branch.value(
        "select sum(amount) from {stg_exiobase_flows}"
        " where matrix = 'supply' and product_code = 'C_COPP' and activity_code = 'A_COPW'"
    )
    assert copper == pytest.approx([copper[0], copper[0], copper[0] + remelted])


def test_an_industry_without_a_namesake_is_split_among_its_own_products():
    products = axis("A", ["C_MGSL", "C_DOIL", "C_CHEM", "C_COPO"])
    industries = axis("A", ["A_REFN", "A_CHEM", "A_COPO"])
    # The refinery also makes chemicals, and the chemical industry more diesel than chemicals.
    supply = csr([[30, 0, 0], [10, 9, 0], [100, 5, 0], [0, 0, 0]])

    mains = main_products(supply, products, industries, pd.Index(["tonnes"] * 4))

    assert mains.to_numpy().tolist() == [[0, 0, 0.75], [0, 1, 0.25], [1, 2, 1], [2, 3, 1]]
    assert split_industries(supply, mains)[0].toarray().tolist() == [
        [30, 0, 0, 0],
        [0, 10, 9, 0],
        [75, 25, 5, 0],
        [0, 0, 0, 0],
    ]
