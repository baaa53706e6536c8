"""Missing and doubtful weights, and scores."""

import pytest
from pytest import approx
from trade_models import WORLD, Trade, baci, exports, imports, reliability

PEERS = [baci(country, "DEU", 100, value_usd=600_000) for country in ("CHL", "PER", "USA", "COD")]
OF_CHINA = "select basis, tonnes, score from {trade_flows} where exporter = 'CHN'"


def test_a_missing_weight_comes_from_the_best_thing_known():
    rows = [
        imports("DEU", "CHL", 10, value_usd=60_000, quantity=500, quantity_unit="p/st"),
        imports("DEU", "PER", None, value_usd=18_000, quantity=2_000, quantity_unit="kg"),
        imports("DEU", "USA", None, value_usd=30_000, quantity=200, quantity_unit="p/st"),
        imports("DEU", "CHN", None, value_usd=13_000),
        imports("DEU", "COD", None),
    ]
    trade = Trade(stg_trade=rows)
    assert trade.mapping("select exporter, basis, tonnes, score from {trade_flows}") == {
        "CHL": ("reported", 10, 2),
        "PER": ("from_quantity", 2, 3),
        "USA": ("from_quantity", 4, 3),
        "CHN": ("from_value", approx(13_000 / (78_000 / 12)), 4),
    }
    assert trade.issues("trade_issues") == {
        "weight_from_quantity": 6,
        "weight_from_value": approx(2),
        "no_weight": None,
    }


def test_a_count_that_contradicts_the_value_is_not_used():
    rows = [
        imports("DEU", "CHL", 10, value_usd=60_000, quantity=5, quantity_unit="p/st"),
        imports("DEU", "CHN", None, value_usd=6_000, quantity=900, quantity_unit="p/st"),
    ]
    assert Trade(stg_trade=rows).query(OF_CHINA) == [("from_value", approx(1), 4)]


def test_a_code_without_any_weight_takes_the_price_of_its_heading():
    rows = [*PEERS, baci("CHN", "DEU", None, hs_code="740319", value_usd=12_000)]
    assert Trade(stg_trade=rows).query(OF_CHINA) == [("from_value", approx(2), 5)]


def test_electricity_gets_no_weight():
    rows = [
        baci("USA", "DEU", 100, hs_code="271121", value_usd=30_000),
        baci("CHN", "DEU", None, hs_code="271600", value_usd=9e6),
    ]
    trade = Trade(stg_trade=rows)
    assert trade.query(OF_CHINA) == []
    assert "no_weight" in trade.issues("trade_issues")


@pytest.mark.parametrize(
    ("tonnes", "expected", "issue"),
    [
        (300, ("reported", 300, 2), None),
        (2_000, ("reported", 2_000, 4), "doubtful_weight"),
        (100_000, ("corrected", 100, 4), "corrected_weight"),
        (2, ("reported", 2, 4), "doubtful_weight"),
        (0.1, ("corrected", 100, 4), "corrected_weight"),
    ],
)
def test_a_weight_is_judged_by_the_unit_values_of_its_peers(tonnes, expected, issue):
    trade = Trade(stg_trade=[*PEERS, baci("CHN", "DEU", tonnes, value_usd=600_000)])
    assert trade.query(OF_CHINA) == [approx(expected)]
    assert trade.issues("trade_issues", "country = 'CHN'") == ({issue: tonnes} if issue else {})


def test_a_weight_given_as_a_quantity_is_judged_too():
    row = exports("CHN", "FRA", None, value_usd=600_000, quantity=1e8, quantity_unit="kg")
    assert Trade(stg_trade=[*PEERS, row]).query(OF_CHINA) == [("corrected", approx(100), 4)]


def test_the_proportional_method_takes_weights_as_reported():
    rows = [*PEERS, baci("CHN", "DEU", 100_000, value_usd=600_000)]
    trade = Trade(stg_trade=rows, settings=[{"method": "proportional"}])
    assert trade.query(OF_CHINA) == [("reported", 100_000, 2)]


def test_bulk_cargo_is_not_corrected_to_the_price_of_samples():
    samples = [baci(name, "DEU", 0.1, value_usd=2_000) for name in ("CHL", "PER", "USA", "COD")]
    trade = Trade(stg_trade=[*samples, baci("CHN", "DEU", 1e6, value_usd=8e7)])
    assert trade.value("select tonnes from {trade_flows} where exporter = 'CHN'") == 1e6


def test_of_two_reports_the_heading_tells_which_is_wrong():
    rows = [
        imports("CHN", WORLD, 100, hs_code="841320", value_usd=1e6),
        exports("CHN", WORLD, 10_000, hs_code="841320", value_usd=1e6),
        imports("CHN", WORLD, 100, hs_code="841330", value_usd=2e6),
        imports("CHN", WORLD, 100, hs_code="841370", value_usd=2e6),
    ]
    assert Trade(stg_trade=rows).query(OF_CHINA) == [("corrected", approx(100), 4)]


def test_scores_are_five_classes_of_the_geometric_mean():
    # The worst pair has 5, so classes are 1 wide. USA has no figure and counts as the worst.
    known = reliability(CHL=(0.5, 1), PER=(4, 1), COD=(5, 5), DEU=(1, 1.5))
    rows = [baci("CHL", "DEU", 1), baci("PER", "DEU", 1), baci("USA", "COD", 1)]
    trade = Trade(stg_trade=rows, stg_reporter_reliability=known)
    scores = trade.mapping("select exporter, score from {trade_flows}")
    assert scores == {"CHL": 1, "PER": 3, "USA": 5}


def test_the_weight_of_a_piece_is_the_median_of_reports():
    rows = [
        imports("DEU", country, tonnes, quantity=100, quantity_unit="p/st")
        for country, tonnes in (("CHL", 1), ("PER", 2), ("USA", 9))
    ]
    weights = Trade(stg_trade=rows).query("select unit, kg_per_unit from {piece_weights}")
    assert weights == [("p/st", 20)]
