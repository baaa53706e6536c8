"""Only the trade that the selected countries need is worked through."""

import pytest
from trade_models import Trade

PAIRS = [("CHL", "DEU"), ("DEU", "USA"), ("FRA", "USA"), ("USA", "FRA"), ("CHL", "CHN")]


@pytest.mark.parametrize(
    ("selected", "expected"),
    [([], PAIRS), (["DEU"], PAIRS[:3]), (["EU27"], PAIRS[:4]), (["CHN"], PAIRS[4:])],
)
def test_flows_of_the_selection_and_exports_of_its_fellow_members(selected, expected):
    trade = Trade(
        stg_trade=[{"exporter": a, "importer": b, "tonnes": 5, "value_usd": 9} for a, b in PAIRS],
        stg_group_members=[{"country": "DEU"}, {"country": "FRA"}],
        stg_selection=[{"countries": selected}],
    )
    assert sorted(trade.query("select exporter, importer from {trade_flows}")) == sorted(expected)
    assert trade.value("select sum(needed_tonnes) from {trade_unit_value_bins}") == 5 * len(
        expected
    )
