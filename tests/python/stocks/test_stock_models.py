"""The stock models from flows and user tables to the results, on a few rows."""

import runpy
from dataclasses import asdict

import duckdb
import pyarrow as pa
import pytest
from sql_models import ROOT, Models

from elemflow.build.settings import parse_vars

ROW = "file varchar default 'mine.csv', row_number integer default nextval('row_numbers')"
SCOPE = f"{ROW}, country varchar, element varchar, end_use varchar"
XAA_COPPER = "country varchar default 'XAA', element varchar default 'Cu'"
TEN_YEARS = {"distribution": "fixed", "mean_years": 10}


class Stocks(Models):
    """By default 100 t enter buildings each year and stay ten years, with 20 t of offcuts."""

    INPUTS = {
        "cases": "country varchar default 'XAA', year integer default 2018",
        "stg_selection": "countries varchar[] default []",
        "hs_codes": "hs_code varchar, hs2017_code varchar",
        "element_entering_use": f"""{XAA_COPPER}, year integer default 2018, hs_code varchar,
            end_use varchar default 'building', tonnes double default 100""",
        "flow_totals": f"""{XAA_COPPER}, year integer default 2018, measure varchar,
            tonnes double, tonnes_low double, tonnes_high double""",
        "stg_user_history": f"""{ROW}, {XAA_COPPER}, end_use varchar, year integer,
            inflow_tonnes double, stock_tonnes double""",
        "stg_user_history_growth": f"{SCOPE}, history_growth double, history_growth_sd double",
        "stg_user_lifetimes": f"""{ROW}, country varchar, end_use varchar, hs_code varchar,
            first_cohort integer, distribution varchar, mean_years double, sd_years double,
            weibull_shape double, weibull_scale double, mean_cv double""",
        "stg_user_recycling_rates": f"{SCOPE}, collection_rate double, recovery_rate double",
        "stg_user_reserves": f"{ROW}, {XAA_COPPER}, year integer, reserves_tonnes double",
        "stg_user_scenarios": f"""{SCOPE}, scenario varchar default 'baseline',
            year integer default 2019, demand_growth double, stock_growth double,
            lifetime_factor double, content_factor double, collection_rate double,
            recovery_rate double""",
        "stg_countries": "country varchar, exiobase_region varchar",
    }
    DEFAULT_ROWS = {
        "cases": [{}],
        "stg_selection": [{}],
        "element_entering_use": [{}],
        "flow_totals": [{"measure": "process_scrap", "tonnes": 20}],
        "stg_user_history_growth": [{"history_growth": 0, "history_growth_sd": 0}],
        "stg_user_lifetimes": [TEN_YEARS],
        "stg_user_scenarios": [{"demand_growth": 0}],
    }

    def __init__(self, draws=0, **rows):
        super().__init__(**rows)
        self.settings = parse_vars({"draws": draws, "elements": "Cu,Ta"}, ROOT)

    def _build(self, name):
        if name == "settings":
            self.connection.register(name, pa.Table.from_pylist([asdict(self.settings)]))
        elif name == "projected_stocks":
            model = runpy.run_path(str(ROOT / "models" / "stocks" / f"{name}.py"))["model"]
            dbt = type("Dbt", (), {"ref": lambda name: self.connection.table(self.ref(name))})
            self.connection.register(name, model(dbt, self.connection))
        else:
            super()._build(name)

    def at(self, year, columns, scenario="baseline", table="circularity", where="true"):
        (row,) = self.query(
            f"select {columns} from {{{table}}} "
            f"where year = {year} and scenario = '{scenario}' and {where}"
        )
        return pytest.approx(row if len(row) > 1 else row[0], abs=1e-6)

    def issue(self, name):
        return self.query(f"select year, tonnes from {{stocks_issues}} where issue = '{name}'")


def test_indicators_of_a_steady_state():
    stocks = Stocks(
        stg_user_recycling_rates=[
            {"collection_rate": 0.8, "recovery_rate": 0.75},
            {"end_use": "process_scrap", "collection_rate": 1, "recovery_rate": 0.9},
        ],
        stg_user_reserves=[{"year": 2018, "reserves_tonnes": 840}],
    )
    expected = {
        "stock_tonnes": 1000,
        "backcast_share": 0.7,
        "demand_growth": 0,
        "stock_growth": 0,
        "collected_tonnes": 80,
        "recycling_rate": 0.6,
        "end_of_life_loss_tonnes": 40,
        "process_loss_tonnes": 2,
        "primary_demand_tonnes": 42,
        "recycled_content": 78 / 120,
        "old_scrap_ratio": 60 / 78,
        # Offcuts since 1900, discards since 1910.
        "stock_to_loss_ratio": 1000 / (121 * 2 + 111 * 40),
        "years_of_reserves": 18,
        "stock_tonnes_low": None,
    }
    assert stocks.at(2020, ", ".join(expected)) == tuple(expected.values())
    assert stocks.at(2017, "years_of_reserves") == None  # noqa: E711
    assert stocks.at(2050, "years_of_reserves") == 0
    assert stocks.issue("backcast_stock") == [(2018, pytest.approx(900))]


def test_what_depends_on_a_missing_rate_is_null():
    stocks = Stocks(element_entering_use=[{"element": "Ta"}])
    columns = "outflow_tonnes, old_scrap_tonnes, primary_demand_tonnes, cumulative_loss_tonnes"
    assert stocks.at(2030, columns) == (100, None, None, None)
    assert len(stocks.issue("no_recycling_rate")) == 1


def test_no_flows_give_empty_results():
    stocks = Stocks(cases=[], element_entering_use=[], flow_totals=[])
    for table in ("element_stocks", "circularity", "stocks_issues"):
        assert stocks.query(f"from {{{table}}}") == []


def test_each_product_keeps_its_own_lifetime():
    stocks = Stocks(
        hs_codes=[{"hs_code": "854449", "hs2017_code": "854449"}],
        element_entering_use=[{"hs_code": code} for code in ("854449", "940510", None)],
        stg_user_lifetimes=[
            {"hs_code": "94", "distribution": "fixed", "mean_years": 30},
            {"hs_code": "9405", "distribution": "fixed", "mean_years": 0.25},
            {"hs_code": "9405", "country": "XBB", "distribution": "fixed", "mean_years": 7},
        ],
    )
    # Cable has 40 years in the seed, and so has the end use of the flow without a code.
    assert stocks.query("select stock_tonnes from {circularity} where year = 2018")[0] == (
        pytest.approx(100 * (40 + 0.25 + 40), rel=1e-3),
    )
    assert stocks.issue("default_lifetime") == [(2018, 100)]


def test_lifetimes_may_change_with_the_cohort():
    later = {"first_cohort": 2015, "distribution": "fixed", "mean_years": 20}
    stocks = Stocks(stg_user_lifetimes=[TEN_YEARS, later])
    assert stocks.at(2024, "stock_tonnes") == 1000
    assert stocks.at(2030, "stock_tonnes, outflow_tonnes") == (1600, 0)


def test_an_end_use_that_skips_a_year_of_the_data_gets_nothing_in_it():
    stocks = Stocks(
        cases=[{}, {"year": 2020}],
        element_entering_use=[{}, {"year": 2020, "end_use": "transport"}],
    )
    inflows = stocks.mapping(
        "select year, inflow_tonnes from {element_stocks} where scenario = 'baseline' "
        "and end_use = 'building' and year between 2018 and 2021"
    )
    assert inflows == {2018: 100, 2019: 50, 2020: 0, 2021: 0}
    assert stocks.issue("interpolated_years") == [(2019, 100)]


def test_a_total_history_is_split_like_the_flows_and_never_overrules_them():
    stocks = Stocks(
        element_entering_use=[{}, {"end_use": "transport", "tonnes": 300}],
        stg_user_history=[{"year": 2010, "inflow_tonnes": 40}, {"year": 2018, "inflow_tonnes": 8}],
    )
    transport = {"table": "element_stocks", "where": "end_use = 'transport'"}
    assert stocks.at(2010, "inflow_tonnes", **transport) == 30
    assert stocks.at(2014, "inflow_tonnes", **transport) == 165
    assert stocks.at(2018, "inflow_tonnes", **transport) == 300
    assert stocks.issue("history_not_used") == [(2018, 8)]


def test_a_falling_stock_is_flagged_and_needs_no_flows():
    history = [
        {"end_use": "building", "year": year, "stock_tonnes": tonnes}
        for year, tonnes in [(1999, 0), (2000, 10), (2001, 10), (2002, 4)]
    ]
    stocks = Stocks(cases=[], element_entering_use=[], stg_user_history=history)
    assert stocks.at(2002, "inflow_tonnes, stock_tonnes, outflow_tonnes") == (0, 4, 6)
    assert stocks.issue("early_retirement")[0] == (2002, pytest.approx(6))


def test_a_total_without_flows_to_split_it_by_is_reported():
    stocks = Stocks(stg_user_history=[{"country": "XBB", "year": 2000, "inflow_tonnes": 5}])
    assert stocks.issue("history_not_used") == [(2000, 5)]
    assert stocks.query("select distinct country from {circularity}") == [("XAA",)]


def test_a_total_beside_its_end_uses_is_an_error():
    total = {"year": 2000, "inflow_tonnes": 5, "row_number": 2}
    rows = [total, {**total, "end_use": "building", "row_number": 3}]
    with pytest.raises(duckdb.Error, match="mine.csv, row 2: this total for 2000 stands beside"):
        Stocks(stg_user_history=rows).ref("given_tonnes")


def test_a_scenario_follows_the_baseline_until_it_says_otherwise():
    stocks = Stocks(
        stg_user_scenarios=[
            {"demand_growth": 0.1},
            {"year": 2030, "collection_rate": 0.5},
            {"scenario": "mine", "year": 2021, "demand_growth": 0.5},
            {"scenario": "mine", "year": 2022, "end_use": "building", "stock_growth": 0},
            {"scenario": "mine", "year": 2060, "element": "Al", "demand_growth": 0.9},
        ]
    )
    assert stocks.at(2021, "inflow_tonnes", "mine") == 100 * 1.1**2 * 1.5
    assert stocks.at(2060, "stock_growth, collected_tonnes / outflow_tonnes", "mine") == (0, 0.5)
    assert stocks.at(2060, "demand_growth") == 0.1
    assert stocks.mapping("select distinct scenario, is_illustration from {element_stocks}") == {
        "baseline": False,
        "mine": False,
        "circular": True,
        "electrification": True,
    }


def test_intervals_hold_the_uncertainty_of_lifetimes_and_of_inflows():
    """A steady stock is inflow times lifetime, and both are drawn lognormal."""
    columns = "stock_tonnes_low, stock_tonnes, stock_tonnes_high"
    sql = f"select {columns} from {{circularity}} where year = 2018 and scenario = 'baseline'"
    by_lifetime = Stocks(draws=100, stg_user_lifetimes=[{**TEN_YEARS, "mean_cv": 0.2}])
    assert by_lifetime.query(sql) == [pytest.approx((722, 1000, 1385), rel=0.015)]
    by_inflow = Stocks(
        draws=100,
        stg_user_lifetimes=[{**TEN_YEARS, "mean_cv": 0}],
        flow_totals=[
            {"measure": "stock_addition", "tonnes": 50, "tonnes_low": 40, "tonnes_high": 55}
        ],
    )
    assert by_inflow.query(sql) == [pytest.approx((800, 1000, 1100), rel=0.015)]


def test_footprint_factors_follow_products_and_primary_metal():
    stocks = Stocks(
        stg_countries=[{"country": "XAA", "exiobase_region": "XAA"}],
        stg_user_recycling_rates=[{"collection_rate": 0}],
        flow_totals=[{"measure": "process_scrap", "tonnes": 0}],
        stg_user_scenarios=[{"demand_growth": 0.1, "content_factor": 0.5}],
    )
    factors = stocks.mapping(
        "select product_code, factor from {scenario_factors} "
        "where scenario = 'baseline' and year = 2020"
    )
    assert factors == pytest.approx({"C_CONS": 1.21, "C_COPP": 0.5})
