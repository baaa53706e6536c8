"""Real files in the publishers' layouts, against the check figures in their notes."""

import re

import pytest
from data_folders import Staged

from elemflow.inputs.landing import read_folder

ROW_COUNTS = {
    "layouts/baci/baci92_1996_five_rows.csv": 5,
    "layouts/baci/baci_hs22_2023_chipmaking-inputs_first30.csv": 30,
    "layouts/baci/country_code_baci92.csv": 248,
    "layouts/baci/country_codes.csv": 238,
    "layouts/baci/country_codes_V202301.csv": 238,
    "layouts/baci/country_codes_V202409.csv": 238,
    "layouts/baci/product_code_baci92.csv": 5039,
    "layouts/baci/product_codes_HS12_V202102.csv": 5202,
    "layouts/baci/product_codes_HS17_V202301.csv": 5384,
    "layouts/baci/country_codes_V202401b.csv": 238,
    "layouts/baci/reporter_reliability_HS12_V202102.csv": 166,
    "layouts/comtrade/comtrade.csv": 203,
    "layouts/comtrade/TradeData.csv": 1178,
    "layouts/prodcom/04_prodcom_pet_film.csv": 416,
    "layouts/prodcom/PRD_2016_20200617_185122.csv": 5571,
    "layouts/prodcom/PRODCOM2016DATA.csv": 4259,
    "layouts/prodcom/PRODCOM2017DATA.csv": 4259,
    "layouts/prodcom/DS-066341_1_Data.Prodval.csv": 10240,
    "layouts/prodcom/ds-059358_eu_coverage_probe_2020.csv": 217,
    "concordances/HS2017 to BEC Conversion and Correlation Tables.csv": 5511,
    "concordances/prodcom_cn/PC8_CN8_2011.csv": 8748,
    "concordances/prodcom_cn/PC8_CN8_2018.csv": 10214,
    "concordances/prodcom_cn/CN_2017_to_PRODCOM_2017.csv": 10209,
    "concordances/prodcom_cn/PRODCOM_CN.xlsx": 10305,
    "concordances/unu_keys/UNU_HS6.xlsx": 256,
    "concordances/hs_descriptions/classificationH5.json": None,
}
EWASTE_MAPPING = """
layout: prodcom_table
columns: {prodcom_code: PCC, value_eur: Value, quantity: prodcom_units, flag: conf}
"""
SHARK_MAPPING = """
layout: baci
columns:
  {year: year_t, exporter: exporter_i, importer: importer_j, hs_code: hscode_k,
   value_kusd: value_v, tonnes: quantity_q, hs_revision: hs}
"""


@pytest.fixture
def real(shared_dir):
    def files(*names):
        return {name.removeprefix("layouts/"): shared_dir / "data" / name for name in names}

    return files


def test_every_file_loads_or_asks_for_a_mapping(shared_dir, tmp_path):
    """UNSD's workbooks have a test of their own."""
    data = shared_dir / "data"
    for path in (*data.glob("layouts/*/*"), *data.glob("concordances/*")):
        if path.name != "unsd":
            link = tmp_path / "data" / path.parent.name / path.name
            link.parent.mkdir(parents=True, exist_ok=True)
            link.symlink_to(path)
    landing = read_folder(tmp_path / "data", tmp_path / "cache")
    assert [re.split("[:,]", error)[0] for error in landing.errors] == [
        "baci/baci_HS12-19_elasmo.csv",
        "concordances/unu_keys/electronics_lifespan.xlsx",
        "prodcom/tbl_data_pcc_conf.csv",
    ]
    assert all("column mapping" in error for error in landing.errors)
    rows = {file.name: file.reading.rows for file in landing.files}
    expected = {name.removeprefix("layouts/"): count for name, count in ROW_COUNTS.items()}
    assert {name: rows[name] for name in expected} == expected


def test_no_column_shifts_under_a_short_header(folders, real):
    columns = ("importer", "exporter", "hs_code", "tonnes", "value_usd")
    rows = folders.rows(real("layouts/comtrade/TradeData.csv"), "trade_reports", *columns)
    assert ("THA", "AND", "8542", 0.074, 60938) in rows
    assert sum(row[3] is None for row in rows) == 128
    assert sum(row[1] == "WORLD" for row in rows) == 11


def test_prodcom_figures(folders, real):
    names = ["ds-059358_eu_coverage_probe_2020.csv", "DS-066341_1_Data.Prodval.csv"]
    names += ["ds-059358__custom_19869966_spreadsheet.xlsx"]
    staged = folders.stage(real(*(f"layouts/prodcom/{name}" for name in names)))
    pellets = staged.mapping(
        "select country, quantity, status from {stg_prodcom} "
        "where prodcom_code = '16291500' and year = 2020"
    )
    assert pellets["DNK"] == (59_348_994, "reported")
    assert pellets["EU27"] == (18_361_333_652, "estimated")
    withheld = {country for country, cell in pellets.items() if cell == (None, "confidential")}
    assert withheld == {"BEL", "IRL", "MKD", "NLD", "PRT", "SWE"}
    cells = "select {} from {{stg_prodcom}} where (country, year, prodcom_code) = {}"
    assert staged.value(cells.format("value_eur", ("DNK", 2017, "31002050"))) == 91_025_193
    assert staged.value(cells.format("unit", ("EU27", 2024, "07291100"))) == "kg"


def test_reshaped_files_need_a_mapping_and_load_with_one(folders, real):
    ewaste = real("layouts/prodcom/tbl_data_pcc_conf.csv")
    sharks = real("layouts/baci/baci_HS12-19_elasmo.csv")
    assert folders.error(ewaste | sharks).count("column mapping") == 2
    mappings = {
        "prodcom/tbl_data_pcc_conf.csv.mapping.yml": EWASTE_MAPPING,
        "baci/baci_HS12-19_elasmo.mapping.yml": SHARK_MAPPING,
    }
    staged = folders.stage(ewaste | sharks | mappings)
    assert [staged.files[name]["rows"] for name in (*ewaste, *sharks)] == [127_251, 22_477]
    denmark = "from {stg_prodcom} where country = 'DNK' and year = 2011"
    assert staged.query(f"select count(*), countif(status = 'confidential') {denmark}") == [
        (179, 9)
    ]
    fridges = f"select quantity, value_eur {denmark} and prodcom_code = '27511110'"
    assert staged.query(fridges) == [(1085, 528_816)]
    keys = "count(distinct (year, exporter, importer, hs_code))"
    ((rows, distinct),) = staged.query(f"select count(*), {keys} from {{stg_trade}}")
    assert rows == distinct <= staged.value(f"select {keys} from raw.baci") == 14_317


def test_every_unsd_workbook(folders, shared_dir):
    paths = list((shared_dir / "data/concordances/unsd").iterdir())
    staged = folders.stage({f"concordances/{n}": path for n, path in enumerate(paths)})
    converted = staged.query(
        "select newer_revision, count(*) from {stg_hs_correlations} where is_conversion "
        "group by newer_revision, older_revision"
    )
    assert len(converted) == len(paths) == 21
    expected = {(2022, 5613), (2017, 5388), (2007, 5052)}
    assert {pair for pair in converted if pair[0] in (2022, 2017, 2007)} == expected
    assert (2012, 5205) in converted


def test_prodcom_to_cn_of_2011(folders, real):
    staged = folders.stage(real("concordances/prodcom_cn/PC8_CN8_2011.csv"))
    links = "select count(*) as n from {stg_prodcom_links} where hs_revision = 2007"
    sql = f"select countif(n = 1), countif(n > 1) from ({links} group by prodcom_code)"
    assert staged.query(sql) == [(2668, 811)]


def test_the_real_case(shared_dir, tmp_path):
    staged = Staged(shared_dir / "data/uk_2018", tmp_path)
    trade = "select reported_flow, count(*), round(sum(tonnes), 3), sum(value_usd) from {stg_trade}"
    assert staged.mapping(f"{trade} group by all") == {
        "import": (5255, 201_319_997.311, 671_694_255_159),
        "export": (5212, 85_355_996.591, 490_840_360_960),
    }
    assert staged.query(
        "select countif(quantity > 0), countif(quantity = 0), sum(quantity) filter (unit = 'kg') "
        "from {stg_prodcom}"
    ) == [(1664, 646, 349_349_307_544)]
    assert staged.mapping(
        "select matrix, round(sum(amount)) from {stg_exiobase_flows} "
        "join {stg_exiobase_products} using (product_code) "
        "where unit = 'tonnes' and activity_region = 'GBR' group by all"
    ) == {"supply": 634_974_378, "use": 683_089_710, "final_demand": 98_942_209}
    extensions = staged.mapping(
        "select extension, round(sum(amount)) from {stg_exiobase_extensions} "
        "where unit = 'tonnes' and region = 'GBR' group by all"
    )
    expected = pytest.approx((1_088_386_507, 348_893_662), abs=1)
    assert (extensions["resource"], extensions["stock_addition"]) == expected
    # Eurostat's bracket grammar and its table of CN codes are two routes to the same links.
    codes = "select count(distinct prodcom_code) from {stg_prodcom_links} group by list_year"
    assert staged.query(codes) == [(2601 + 928,)] * 2
    assert staged.value("select count(*) from {stg_bec}") == 5511
    reliability = "select * exclude (country) from {stg_reporter_reliability} where country = 'GBR'"
    assert staged.query(reliability)[0] == pytest.approx((0.852513, 1.142603), abs=1e-6)


def test_world_minerals_under_a_name_that_states_nothing(folders, real):
    files = real("minerals_world/baci/BACI_HS92_Y2018_minerals.csv")
    staged = folders.stage({"baci/trade.csv": next(iter(files.values()))})
    assert staged.query(
        "select hs_revision, count(*), round(sum(tonnes)) from {stg_trade} group by all"
    ) == [(1992, 49_864, 6_668_023_119)]
