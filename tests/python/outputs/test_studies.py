"""Published figures meet the result's figure for the same thing."""

import duckdb
import pytest
from pytest import approx
from sql_models import Models

CASE = "country varchar default 'DNK', year integer default 2018, element varchar default 'Cu'"
TONNES = "tonnes double, tonnes_low double, tonnes_high double"
FIGURE = f"""{CASE}, measure varchar default 'into_use', from_node varchar, to_node varchar,
    tonnes double default 1, study varchar default 'A',
    is_independent boolean, definition varchar"""


class Studies(Models):
    INPUTS = {
        "published_figures": FIGURE,
        "user_studies": f"{FIGURE}, file varchar default 'mine.csv', row_number int default 2",
        "cycle_areas": f"{CASE}, is_published boolean default true",
        "cycle_flows": f"{CASE}, from_node varchar, to_node varchar, {TONNES}",
        "cycle_totals": f"{CASE}, measure varchar, {TONNES}, drawn_tonnes double[]",
        "flow_totals": f"{CASE}, measure varchar, {TONNES}, estimated_share double",
        "trade_totals": f"{CASE}, measure varchar, tonnes double, estimated_share double",
        "circularity_indicators": f"""{CASE}, scenario varchar, stock_tonnes double,
            stock_tonnes_low double, stock_tonnes_high double""",
    }
    DEFAULT_ROWS = {
        "cycle_areas": [{}],
        "cycle_flows": """from (values
            ('refining', 'refined', 30, 29, 31), ('remelting', 'refined', 10, 5, 15),
            ('scrap', 'remelting', null, null, null)
        ) t(from_node, to_node, tonnes, tonnes_low, tonnes_high)""",
        "cycle_totals": [{"measure": "into_use", "tonnes": 100, "tonnes_low": 80}],
        "flow_totals": [{"measure": "imports", "tonnes": 51}],
        "trade_totals": [{"measure": "imports", "tonnes": 50}],
        "circularity_indicators": [
            {"scenario": "baseline", "stock_tonnes": 900},
            {"scenario": "longer_life", "stock_tonnes": 990},
        ],
    }


def test_totals_stocks_and_flows_are_compared_where_the_result_knows_them():
    figures = [
        *({"measure": name} for name in ("into_use", "imports", "in_use_stock", "old_scrap")),
        {"measure": "primary", "from_node": "Refining", "to_node": "refined"},
        {"measure": "metal", "from_node": "refining + remelting", "to_node": "refined"},
        {"measure": "melted", "from_node": "scrap", "to_node": "remelting"},
    ]
    models = Studies(user_studies=figures)
    assert models.mapping("select measure, tonnes, tonnes_low from {study_comparison}") == {
        "into_use": (100, 80),
        "imports": (51, None),
        "in_use_stock": (900, None),
        "primary": (30, 29),
        "metal": (40, None),
    }
    assert len(models.query("from {unmatched_studies}")) == 2


def test_a_series_gives_its_nearest_year_within_three_and_the_users_row_wins():
    models = Studies(
        published_figures=[{"year": 2015}, {"year": 2016}, {"year": 2014, "study": "B"}],
        user_studies=[{"year": 2016, "tonnes": 7}],
    )
    query = "select study, year, study_year, study_tonnes from {study_comparison}"
    assert models.query(query) == [("A", 2018, 2016, 7)]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ({"measure": "demand"}, "no measure demand.*into_use"),
        ({"from_node": "mill", "to_node": "scrap"}, "no node mill.*fabrication"),
    ],
)
def test_an_unknown_name_is_refused_with_its_row(row, message):
    with pytest.raises(duckdb.Error, match=f"mine.csv, row 2: .*{message}"):
        Studies(user_studies=[row]).query("from {study_comparison}")


def test_the_real_case_stands_beside_the_national_steel_account(uk_build):
    ((year, published, tonnes, is_independent),) = uk_build.query(
        "select study_year, study_tonnes, tonnes, is_independent from study_comparison"
        " where element = 'Fe' and measure = 'into_use'"
    )
    total = "select tonnes from element_totals where element = 'Fe' and measure = 'into_use'"
    assert (year, published, is_independent) == (2016, approx(0.98 * 15_523_400), False)
    assert tonnes == approx(uk_build.value(total))
