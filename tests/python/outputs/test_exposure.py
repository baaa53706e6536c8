"""`elemflow exposure` on a result whose figures are worked out on paper."""

import duckdb
import pandas as pd
import pytest
from pytest import approx

from elemflow.cli import main

# Japan refines 100 t, 20 t of it from Chilean ore. It buys 50 t of cathodes from Chile, 40 t of
# ingots from Korea (10 t Chilean) and 10 t of ingots from two small suppliers (2 t Chilean).
RESULT = """
    create table build_info as from (values ('format_version', '1')) t(key, value);
    create table countries as from (values
        ('JPN', 'JP', 'Japan'), ('CHL', 'CL', 'Chile'), ('KOR', 'KR', 'Korea'),
        ('PER', 'PE', 'Peru')
    ) t(country, iso2, country_name);
    create table data_issues as
        select 'few_codes_in_trade' issue, 2018 "year", 'Cu' code, 'Two codes only.' detail;
    create table nodes as select 'refined' node, 1 "position";
    create table hs_names as
        from (values ('740311', 'Cathodes'), ('740319', 'Ingots')) t(hs_code, hs_name);
    create table activities as select 'A_ELMA' activity_code, 'Cables' activity_name;
    create table products as
        select 'P' || hs_code product_code, hs_code, 'refined' stage from hs_names;
    create temp view japan as
        select 'JPN' country, 2018 "year", 'Cu' element, 'refined' market, 'mining' process;
    create table element_origins as select *, tonnes / 200 as share from japan, (values
        ('CHL', 'primary', 82::double), ('JPN', 'recycled', 98), (null, 'unknown', 20)
    ) t(origin, origin_kind, tonnes);
    create table origin_routes as select *, 'CHL' origin from japan, (values
        ('CHL', 70::double, 50::double), ('KOR', 10, 10), ('OTHER', 2, 2)
    ) t(supplier, tonnes, imported_tonnes);
    create table element_trade as select *, country importer from japan, (values
        ('CHL', '740311', 50::double), ('KOR', '740319', 40), ('USA', '740319', 7),
        ('CAN', '740319', 3)
    ) t(exporter, hs_code, tonnes);
    create table market_suppliers as select * rename (exporter as supplier) from element_trade;
    create table element_flows as from japan, (values
        ('production', 'P740311', null, 100::double), ('intermediate_use', 'P740311', 'A_ELMA', 30),
        ('intermediate_use', 'P740319', 'A_ELMA', 50)
    ) t(flow_type, product_code, activity_code, tonnes);
"""


@pytest.fixture
def exposure(tmp_path, capsys):
    def run(*flags, change="", status=0):
        with duckdb.connect(tmp_path / "elemflow.duckdb") as connection:
            connection.execute(RESULT + change)
        asked = ["--output-dir", tmp_path, "--country", "japan", "--element", "cu", *flags]
        assert main(["exposure", *map(str, asked)]) == status
        printed = capsys.readouterr()
        return " ".join((printed.out + printed.err).split())

    return run


def test_markets_routes_products_and_industries(exposure, tmp_path):
    text = exposure("--origin", "CL", "--process", "mining", "--to", tmp_path / "out" / "chile.csv")
    assert "refined 200 82 41.0% 35.0% 10.0% KOR 5.0%" in text
    assert "prices, stockpiles or substitution" in text
    assert "Two codes only." in text
    table = pd.read_csv(tmp_path / "out" / "chile.csv").set_index("code")
    assert table["tonnes"].to_dict() == approx(
        {"refined": 82, "CHL": 70, "KOR": 10, "OTHER": 2, "740311": 50 + 20, "740319": 10 + 2}
        | {"A_ELMA": 30 * 70 / 150 + 12}
    )
    assert table.loc["740319", ["country", "origin", "share"]].tolist() == ["JPN", "CHL", 0.24]


def test_without_an_origin_the_largest_are_listed(exposure):
    assert "refined 200 49.0% 10.0% 41.0% CHL 41.0%" in exposure()


def test_without_balanced_tables_only_imports_are_listed(exposure):
    text = exposure("--origin", "CHL", change="delete from element_flows")
    assert "740311 Cathodes 50 50 100.0%" in text
    assert "only imported products are known" in text


def test_an_origin_that_is_not_traced_is_not_called_absent(exposure):
    assert "traced to PER. Up to 10.0% is of unknown origin" in exposure("--origin", "PER")


@pytest.mark.parametrize(
    ("flags", "change", "message"),
    [
        (["--origin", "Atlantis"], "", "'Atlantis' is no country"),
        (["--year", "2011"], "", "for the year 2011. Choose among: 2018."),
        (["--element", "Ta"], "", "for the element Ta. Choose among: Cu."),
        ([], "delete from element_origins", "with --origins"),
        ([], "drop table element_origins", "with --origins"),
    ],
)
def test_what_the_result_cannot_answer_is_refused(exposure, flags, change, message):
    assert message in exposure(*flags, change=change, status=1)
