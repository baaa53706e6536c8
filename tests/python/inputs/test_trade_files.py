"""BACI, Comtrade and users' trade tables: each reported flow once, in a known revision."""

import pytest

BACI = "t,i,j,k,v,q\n"
HS17 = "baci/BACI_HS17_Y2018.csv"
DEFAULTS = {
    "refYear": 2018,
    "period": 2018,
    "reporterCode": 826,
    "flowCode": "M",
    "partnerCode": 0,
    "classificationCode": "H5",
    "cmdCode": 740311,
    "motCode": 0,
    "qtyUnitCode": -1,
    "qty": "",
    "netWgt": 1000,
    "primaryValue": 6000,
}
BY_EXPORTER = "select exporter, sum(tonnes) from {stg_trade} group by all"


def comtrade(*rows):
    lines = [",".join(map(str, (DEFAULTS | row).values())) + "," for row in rows]
    return {"comtrade/a.csv": "\n".join([",".join(DEFAULTS), *lines, ""])}


def test_baci_numbers_unknown_partners_and_missing_weights(folders):
    rows = [(842, 100), (251, 50), (490, 5), (899, 7), (516, "           NA"), (276, 0)]
    text = BACI + "".join(f"2018,{i},826,740311,600,{q}\n" for i, q in rows)
    staged = folders.stage({HS17: text})
    assert staged.mapping(BY_EXPORTER) == {
        **{"USA": 100, "FRA": 50, "TWN": 5, "UNSPECIFIED": 7},
        **{"NAM": None, "DEU": None},
    }
    assert staged.value("select distinct value_usd from {stg_trade}") == 600_000
    issues = "select country, code, issue, tonnes from {staging_issues}"
    assert staged.query(issues) == [("GBR", "899", "unknown_partner", 7)]


@pytest.mark.parametrize("padding", ["", "\n"])
def test_a_late_row_of_another_type_is_read_as_written(folders, padding):
    lines = [f"2018,{4 + 4 * (n % 2)},826,{100000 + n},1,2" for n in range(60_000)]
    text = BACI + "\n".join([*lines, padding + "2018,NA,826,9999AA,0.5,NA", ""])
    rows = folders.rows({HS17: text}, "baci", "exporter", "hs_code", "value_kusd", "row_number")
    assert (len(rows), rows[-1]) == (60_001, ("NAM", "999999", 0.5, 60_002 + len(padding)))
    message = folders.error({HS17: text + "2018,4,826,7403"})
    assert f"row {60_003 + len(padding)}" in message and "cut short" in message


def test_comtrade_counts_each_flow_once(folders):
    staged = folders.stage(
        comtrade(
            {"netWgt": 3000, "primaryValue": 18000},
            {"partnerCode": 276},
            {"partnerCode": 251, "netWgt": 2000, "primaryValue": 12000},
            {"partnerCode": 97, "netWgt": 3000},
            *({"cmdCode": code} for code in ("TOTAL", 74, 7404, 740400, 101, 10121)),
            {"flowCode": "X", "netWgt": 9000},
            {"flowCode": "RX", "netWgt": 4000},
            {"flowCode": "X", "motCode": 2100, "netWgt": 8000},
            {"flowCode": "X", "motCode": 3200, "netWgt": 1000},
            {"flowCode": "X", "cmdCode": 740400, "motCode": 2100},
            {"flowCode": "X", "cmdCode": 740400, "motCode": 3200},
            {"cmdCode": 870323, "netWgt": 0, "qtyUnitCode": 9, "qty": 2},
            {"cmdCode": 8542},
        )
    )
    sql = "select exporter || ' ' || hs_code, tonnes, quantity, quantity_unit from {stg_trade}"
    assert staged.mapping(sql) == {
        "DEU 740311": (1, None, None),
        "FRA 740311": (2, None, None),
        "UNSPECIFIED 740400": (1, None, None),
        "UNSPECIFIED 010121": (1, None, None),
        "GBR 740311": (9, None, None),
        "GBR 740400": (2, None, None),
        "UNSPECIFIED 870323": (None, 2000, "p/st"),
    }
    issues = staged.mapping("select issue, code from {staging_issues}")
    assert issues == {"country_total": None, "no_six_digit_trade": "8542"}


def test_world_keeps_what_the_named_partners_leave_over(folders):
    staged = folders.stage(comtrade({"netWgt": 3000, "primaryValue": 18000}, {"partnerCode": 276}))
    assert staged.mapping(BY_EXPORTER) == {"DEU": 1, "UNSPECIFIED": 2}


def test_months_are_summed_only_where_the_year_is_absent(folders):
    months = [{"period": 201801}, {"period": 201802}]
    staged = folders.stage(comtrade({}, *months, *(row | {"cmdCode": 740400} for row in months)))
    assert staged.mapping("select hs_code, tonnes from {stg_trade}") == {"740311": 1, "740400": 2}
    assert staged.issues() == {"part_of_year"}


def test_codes_that_were_saved_as_floats(folders):
    row = {"period": "201803.0", "flowCode": "2.0", "qtyUnitCode": "5.0", "qty": "7.0"}
    rows = folders.rows(comtrade(row), "trade_reports", "month", "flow", "quantity_unit")
    assert rows == [(3, "export", "p/st")]


def test_trade_that_staging_loses_fails_the_build(sample_build):
    assert not sample_build.failing_rows("staged_trade_keeps_tonnes", "")
    # The sample's Comtrade has only exports to World, so they get a named partner upstream.
    lost = "update stg_trade_rows set importer = 'XBB' where importer = 'WORLD' and tonnes > 0"
    assert sample_build.failing_rows("staged_trade_keeps_tonnes", lost)


def test_another_classification_is_refused(folders):
    assert "not the Harmonized System" in folders.error(comtrade({"classificationCode": "S4"}))


def test_a_flow_in_two_files_or_revisions_counts_once(folders):
    staged = folders.stage(
        {
            "baci/BACI_HS17_V202301.csv": BACI + "2018,842,826,740311,1,1\n2018,4,826,740311,1,4\n",
            "baci/BACI_HS17_V202401.csv": BACI + "2018,842,826,740311,1,2\n",
            "baci/BACI_HS92.csv": BACI + "2018,842,826,740323,1,8\n2011,251,826,740323,1,16\n",
        }
    )
    assert staged.mapping(BY_EXPORTER) == {"USA": 2, "AFG": 4, "FRA": 16}
    assert staged.issues() == {"repeated_trade", "trade_in_two_revisions"}


def test_users_trade_tables(folders):
    staged = folders.stage(
        {
            "baci/between.csv": "Year;Exporter;Importer;HS2017;Weight (kg)\n"
            "2018;Chile;DK;7403 11 00;1500,5\n2018;World;DK;740311;4000\n",
            "comtrade/own.csv": "country,year,flow,hs_code,hs_revision,quantity,unit\n"
            "Norway,2018,Exports,85441110,2017,2,t\nNorway,2018,Exports,85441190,2017,3,t\n",
        }
    )
    assert staged.mapping(BY_EXPORTER) == pytest.approx(
        {"CHL": 1.5005, "UNSPECIFIED": 2.4995, "NOR": 5}
    )


def baci(*codes, year=2018):
    return BACI + "".join(f"{year},842,826,{code},1,1\n" for code in codes)


def test_the_revision_is_detected_for_each_year(folders):
    # Electric cars came in 2017; unwrought tantalum was 810310 until 2002.
    text = baci(870380) + baci(810310, year=2011)[len(BACI) :]
    staged = folders.stage({"baci/a.csv": text})
    assert staged.mapping("select year, hs_revision from {stg_trade}") == {2018: 2017, 2011: 1992}
    assert staged.issues() == {"hs_revision_detected"}


def test_an_ambiguous_revision_is_asked_for(folders):
    # Before 2017, other cars included the electric ones.
    files = {"baci/a.csv": baci(870390)}
    message = folders.staging_error(files)
    assert "ambiguous" in message and "hs_revision" in message
    staged = folders.stage(files, hs_revision=2012)
    assert staged.value("select hs_revision from {stg_trade}") == 2012


def test_codes_that_mean_the_same_throughout_load_with_a_remark(folders):
    assert folders.stage({"baci/a.csv": baci(740311)}).issues() == {"hs_revision_assumed"}


def test_a_name_that_the_codes_contradict_is_refused(folders):
    message = folders.staging_error({HS17: baci(810310, 810510, 852810)})
    assert "says HS2017" in message and "fit HS1992" in message


@pytest.mark.parametrize(
    ("settings", "words"),
    [({"countries": ["DK"]}, "DK. Choose among: GBR, USA"), ({"years": [2017]}, "among: 2018")],
)
def test_a_country_or_year_without_data_lists_those_with(folders, settings, words):
    staged = folders.stage({HS17: baci(740311)}, **settings)
    with pytest.raises(Exception, match=words.replace("GBR", "EU28, GBR")):
        staged.query("from {stg_selection}")


def test_countries_are_selected_by_any_code(folders):
    staged = folders.stage({HS17: baci(740311)}, countries=["US", "UK", "GBR"])
    assert staged.value("select countries from {stg_selection}") == ["GBR", "USA"]
