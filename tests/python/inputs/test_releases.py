"""Rows with one key, second releases, and files that hold less than they should."""

import duckdb
import pytest

COMTRADE = (
    "refYear,reporterCode,flowCode,partnerCode,classificationCode,cmdCode,netWgt,primaryValue\n"
)
BY_CODE = "select hs_code, sum(tonnes) from {stg_trade} group by all"
CHAPTERS = [chapter for chapter in range(1, 98) if chapter != 77]


def comtrade(tonnes_by_code, flow="M", reporter=826, partner=0):
    return COMTRADE + "".join(
        f"2018,{reporter},{flow},{partner},H5,{code},{tonnes * 1000},{tonnes * 5000}\n"
        for code, tonnes in tonnes_by_code.items()
    )


def baci(*rows):
    return "t,i,j,k,v,q\n" + "".join(f"2018,{i},{j},{k},{q},{q}\n" for i, j, k, q in rows)


def prodcom(updated, *cells):
    header = "LAST UPDATE,reporter,product,indicators,TIME_PERIOD,OBS_VALUE\n"
    return header + "".join(f"{updated},DK,{c},{name},2020,{cell}\n" for c, name, cell in cells)


OLD = comtrade({"740311": 10, "740400": 5})


@pytest.mark.parametrize(
    ("files", "expected", "issue"),
    [
        (
            {"a.csv": OLD, "a (1).csv": comtrade({"740319": 10, "740400": 5})},
            {"740319": 10, "740400": 5},
            "superseded_release",
        ),
        (
            {"a.csv": OLD, "a (1).csv": comtrade({"260300": 7})},
            {"740311": 10, "740400": 5, "260300": 7},
            None,
        ),
        (
            {"a.csv": OLD, "b.csv": comtrade({"740400": 5, "260300": 7})},
            {"740311": 10, "740400": 5, "260300": 7},
            "repeated_trade",
        ),
        (
            {
                "TradeData_12_1_2024_9_0_0.csv": comtrade({"740311": 1, "740400": 2, "260300": 3}),
                "TradeData_2_1_2025_9_0_0.csv": comtrade({"740311": 4}),
            },
            {"740311": 4, "740400": 2, "260300": 3},
            "revised_amount",
        ),
        (
            {
                "z_HS17_V202401.csv": baci((152, 826, 740311, 1)),
                "a_HS17_V202401b.csv": baci((152, 826, 740319, 2)),
            },
            {"740319": 2},
            "superseded_release",
        ),
        # Belgium and the former Belgium-Luxembourg.
        ({"HS17.csv": baci((56, 826, 740311, 1), (58, 826, 740311, 2))}, {"740311": 3}, None),
    ],
)
def test_releases_and_parts_of_trade(folders, files, expected, issue):
    staged = folders.stage({f"comtrade/{name}": text for name, text in files.items()})
    assert staged.mapping(BY_CODE) == expected
    assert staged.query("select issue from {stg_trade_issues}") == ([(issue,)] if issue else [])


@pytest.mark.parametrize(
    ("files", "model", "words"),
    [
        (
            {"baci/HS17.csv": baci((152, 826, 740311, 1), (152, 826, 740311, 2))},
            "stg_trade",
            "HS17.csv, row 3: .* as row 2",
        ),
        (
            {"comtrade/a.csv": OLD, "comtrade/b.csv": comtrade({"740400": 6})},
            "stg_trade",
            "b.csv, row 2: .* as comtrade/a.csv, row 3",
        ),
        (
            {"prodcom/a.csv": prodcom("", ("24441330", "PRODQNT", 1), ("24441330", "PRODQNT", 2))},
            "stg_prodcom",
            "a.csv, row 3: .* as row 2",
        ),
    ],
)
def test_different_amounts_for_one_key_are_refused(folders, files, model, words):
    with pytest.raises(duckdb.Error, match=f"InputError: .*{words}"):
        folders.stage(files).query(f"from {{{model}}}")


def test_the_prodcom_release_that_says_so_replaces_the_quantities_as_a_whole(folders):
    old = [("24441330", "PRODQNT", 1), ("24442200", "PRODQNT", 2), ("24442200", "PRODVAL", 8)]
    new = [("24441370", "PRODQNT", 1), ("24442200", "PQNTFLAG", ":C")]
    staged = folders.stage(
        {
            "prodcom/a (1).csv": prodcom("28/12/23 11:00:00", *old),
            "prodcom/a.csv": prodcom("01/02/24 11:00:00", *new),
        }
    )
    assert staged.mapping(
        "select prodcom_code, quantity, value_eur, status from {stg_prodcom}"
    ) == {
        "24441370": (1, None, "reported"),
        "24442200": (None, 8, "confidential"),
    }
    assert staged.query("select issue from {stg_prodcom_issues}") == [("superseded_release",)]


def test_coverage_is_checked_by_reporter_and_direction(folders):
    whole = {f"{chapter:02}0110": 1 for chapter in CHAPTERS}
    cut = dict(list(whole.items())[:85])
    staged = folders.stage(
        {
            "comtrade/gbr_m.csv": comtrade(whole | {"TOTAL": 96}),
            "comtrade/gbr_x.csv": comtrade(cut | {"86": 30}, "X"),
            "comtrade/fra_m.csv": comtrade(whole, reporter=251, partner=156),
        }
    )
    found = staged.query("select country, issue, detail from {staging_issues}")
    assert sorted(row[:2] for row in found) == [
        ("FRA", "trade_cut_short"),
        ("FRA", "trade_partners_missing"),
        ("GBR", "trade_below_totals"),
        ("GBR", "trade_cut_short"),
    ]
    details = " ".join(row[2] for row in found)
    assert "the exports cover 85 of the 96 HS chapters, and lack 87, 88" in details
    assert "the exports cover 0 of" in details and "add up to 3% of" in details


def test_half_a_baci_file_and_a_full_comtrade_download(folders):
    numbers = (36, 152, 276, 392, 826, 842)
    rows = [(i, j, 740311, 1) for i in numbers for j in numbers if i != j]
    staged = folders.stage(
        {
            "baci/HS17.csv": baci(*rows[:15]),
            "comtrade/a.csv": comtrade({str(740000 + n): 1 for n in range(500)}),
        }
    )
    details = staged.mapping("select issue, detail from {staging_issues}")
    assert "3 of its 6 countries" in details["trade_partners_missing"]
    assert "exactly 500 rows" in details["trade_cut_short"]
    assert "1 of the 96 HS chapters, namely 74" in details["trade_chapters_missing"]
