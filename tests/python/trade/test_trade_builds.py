"""Trade in finished builds."""

import pytest
from pytest import approx


def test_bilateral_trade_agrees_with_every_balanced_table(sample_build):
    compared = sample_build.frame("""
        with regions as (
            select
                if(exporter in ('XDD', 'XEE'), 'ROW_WA', exporter) as export,
                if(importer in ('XDD', 'XEE'), 'ROW_WA', importer) as import,
                year, element, hs_code, tonnes
            from element_trade
            where export != import
        ),
        bilateral as (
            select country, year, element, flow_type, hs_code, sum(tonnes) as bilateral
            from regions unpivot (country for flow_type in (export, import))
            group by all
        ),
        balanced as (
            select country, year, element, flow_type, hs_code, sum(tonnes) as balanced
            from element_flows join products using (product_code)
            where flow_type in ('import', 'export')
            group by all
        )
        from bilateral full join balanced using (country, year, element, flow_type, hs_code)
    """).fillna(0)
    assert set(compared["country"]) == {"XAA", "XBB", "XCC", "ROW_WA"}
    assert compared["balanced"].to_numpy() == approx(compared["bilateral"].to_numpy(), rel=1e-6)


@pytest.mark.parametrize(
    "breaking_sql",
    [
        "update trade_parts set reported_tonnes = 2 * reported_tonnes where hs_code = '740311'",
        "update trade_parts set reported_tonnes = null where hs_code = '810320'",
        "delete from trade_parts where exporter = 'XBB'",
    ],
)
def test_lost_or_created_tonnes_fail_the_build(sample_build, breaking_sql):
    assert sample_build.failing_rows("trade_conserves_reported_tonnes", breaking_sql)


@pytest.mark.parametrize(
    ("test", "table"),
    [
        ("hs_codes_are_unique", "hs_codes"),
        ("hs_compositions_are_unique", "hs_compositions"),
        ("supply_risk_is_unique", "stage_risks"),
    ],
)
def test_a_repeated_row_fails_the_build(sample_build, test, table):
    assert sample_build.failing_rows(test, f"insert into {table} from {table} limit 1")


def test_the_uks_hand_pumps_are_corrected_and_its_cathodes_get_a_weight(uk_build):
    listed = uk_build.query(
        "select code, issue, tonnes from data_issues"
        " where source = 'comtrade' and code in ('841320', '740311') order by code"
    )
    assert [row[:2] for row in listed] == [
        ("740311", "weight_from_quantity"),
        ("841320", "corrected_weight"),
    ]
    # The notes on the content tables estimate the cathodes from their value.
    assert listed[0][2] == approx(26_900, rel=0.01)


def test_a_world_total_gives_the_uk_no_concentration(uk_build):
    assert uk_build.query("select count(*) > 20, count(supplier_hhi) from supply_risk") == [
        (True, 0)
    ]
