"""Prodcom's layouts, flags and special cells, and EXIOBASE's dense tables."""

import pytest
from data_folders import SAMPLE, Staged, workbook

SDMX = "freq,reporter,product,indicators,TIME_PERIOD,OBS_VALUE\n"
CELLS = "select prodcom_code, quantity, status from {stg_prodcom}"
BY_COUNTRY = "select country, quantity, unit, status from {stg_prodcom}"
EXPECTED = {
    "DNK": (1500, "kg", "reported"),
    "FRA": (None, "kg", "confidential"),
    "EU27": (9000, "kg", "estimated"),
}


def test_not_applicable_unknown_and_zero_stay_distinct(folders):
    cells = {"24441330": "-", "24442200": ":", "24442330": "0", "7291100": '"1,200"'}
    text = "PRCCODE,PRODQNT,QNTUNIT\n" + "".join(f"{c},{q},kg\n" for c, q in cells.items())
    staged = folders.stage({"prodcom/country=GBR/year=2018/a.csv": text + "244400Z1,5,kg\n"})
    assert staged.mapping(CELLS + " where not is_aggregate") == {
        "24441330": (None, "not_applicable"),
        "24442200": (None, "unknown"),
        "24442330": (0, "reported"),
        "07291100": (1200, "reported"),
    }
    assert "prodcom/country=…/year=…/" in folders.error({"prodcom/a.csv": text})


def sdmx():
    cells = [("DK", "PRODQNT", 1500), ("FR", "PQNTFLAG", ":C"), ("EU27_2020", "PRODQNT", 9000)]
    cells += [("EU27_2020", "PQNTFLAG", ":E"), ("EU15TOTALS", "PRODQNT", 7)]
    cells += [(country, "QNTUNIT", "KG") for country in ("DK", "FR", "EU27_2020")]
    return SDMX + "".join(f"A,{c},24441330,{i},2020,{v}\n" for c, i, v in cells)


def sdmx_with_labels():
    header, *lines = sdmx().splitlines()
    return "\n".join([header + ",REPORTER", *(line + ",A name" for line in lines), ""])


def labelled_csv():
    header = "STRUCTURE,STRUCTURE_ID,freq,reporter,REPORTER,product,PRODUCT,indicators,INDICATORS"
    lines = [header + ",TIME_PERIOD,TIME_PERIOD,OBS_VALUE,Observation value"]
    for line in sdmx().splitlines()[1:]:
        lines.append(
            "dataflow,ESTAT:DS-059358(1.0),{},{},A name,{},Copper,{},A label,{},,{},".format(
                *line.split(",")
            )
        )
    return "\n".join([*lines, ""])


def tab_separated():
    rows = {"008": "1500 ", "001": ": c", "2027": "9000 e"}
    # Each row has a cell for each year, whether or not the code was in force.
    return "freq,decl,prccode,indicators\\TIME_PERIOD\t2019 \t2020 \n" + "".join(
        f"A,{country},24441330,PRODQNT\t: \t{cell}\nA,{country},24441330,QNTUNIT\t: \tKG\n"
        f"A,{country},24441370,PRODQNT\t: \t: \n"
        for country, cell in rows.items()
    )


def data_browser():
    def sheet(indicator, *cells):
        union = "European Union - 27 countries (from 2020)"
        return [
            ["Data extracted on 01/02/2024 from [ESTAT]"],
            ["Dataset: ", "Sold production, exports and imports"],
            [],
            ["INDICATORS", "", indicator],
            ["TIME", "", "2020"],
            [],
            ["REPORTER (Labels)", "REPORTER (Labels)", "Denmark", "", "France", "", union, ""],
            ["PRODUCT (Codes)", "PRODUCT (Labels)"],
            ["24441330", "Refined copper", *cells],
            [],
            ["C", "Data is confidential"],
        ]

    return workbook(
        Summary=[["Contents"]],
        Sheet_1=sheet("Production quantity", 1500, "", ":", "C", 9000, "E"),
        Sheet_2=sheet("Quantity unit", "KG", "", "KG", "", "KG"),
    )


def annual_workbook():
    header = ["PRODCOM Code", "Unit", "Volume EU27", "flag EU27", "Base EU27", "Denmark", "France"]
    rows = [["Prodcom Annual Data"], [], header, ["All volumes are in thousands"]]
    return workbook(Sold_Volume=[*rows, [24441330, "kg", 9, "E", 3, 1.5, ":C"]])


@pytest.mark.parametrize(
    "write", [sdmx, sdmx_with_labels, labelled_csv, tab_separated, data_browser, annual_workbook]
)
def test_every_layout_gives_the_same_cells(folders, write):
    staged = folders.stage({"prodcom/download_2020": write()})
    assert staged.mapping(BY_COUNTRY) == EXPECTED
    assert staged.query("select distinct year, is_complete_table from {stg_prodcom}") == [
        (2020, False)
    ]


@pytest.mark.parametrize(
    ("name", "codes", "has_new_codes"),
    [
        ("a.csv", ["24411030"], False),
        ("ds-059358.csv", ["24411030"], True),
        ("a.csv", ["24411030", "24441330", "27321100"], True),
    ],
)
def test_which_codes_a_year_before_2008_has(folders, name, codes, has_new_codes):
    text = SDMX + "".join(f"A,DK,{code},PRODQNT,2005,1\n" for code in codes)
    staged = folders.stage({f"prodcom/{name}": text})
    assert staged.query("from {stg_prodcom_years}") == [(2005, has_new_codes)]


def test_a_table_that_ends_early_has_no_zeros_beyond_its_end(folders):
    codes = [f"2444{number}" for number in range(1000, 1040)]
    rows = [f"A,{country},{code},PQNTFLAG,2020,:C\n" for country in ("DK", "FR") for code in codes]
    links = "PRCCODE,CNCODE\n" + "".join(f"{code},74031100\n" for code in codes)
    files = {"prodcom/a.csv": SDMX + "".join(rows[:-5]), "prodcom/links_2020.csv": links}
    assert folders.stage(files).mapping(
        "select country, is_complete_table, ends_early from {stg_prodcom_tables}"
    ) == {"DNK": (True, False), "FRA": (False, True)}


def test_the_ons_workbook_in_euros_and_whole_units(folders):
    table = [
        ["Table 5: Total UK Manufacturers' Sales by Product"],
        ["Product Code", "Description", "Sales Category", "2017", "2018", "2019", "Notes"],
        ["24442200", "Bars", "Value £000's", "[x]", 884.71, "[a]"],
        ["24442200", "Bars", "Volume (Thousand items)", "[x]", "1,200 [e]", "[c]"],
        ["24442200", "Bars", "£ per Thousand items", "[x]", 737, "[c]"],
    ]
    book = workbook(Cover_Sheet=[["Release date: 19th September 2024"]], Table_5=table)
    staged = folders.stage({"prodcom/a.xlsx": book})
    # A euro was 0.88471 pounds in 2018.
    assert staged.mapping(
        "select year, quantity, unit, round(value_eur), status from {stg_prodcom}"
    ) == {
        2018: (1_200_000, "p/st", 1_000_000, "estimated"),
        2019: (None, "p/st", None, "confidential"),
    }


def test_a_workbook_of_links_with_sheets_of_names(folders):
    book = workbook(
        Links=[
            ["Year", "Prodcom code", "Commodity code", "Prodcom Description"],
            *([2025, "24.44.13.30", code, "Copper"] for code in ("74031100", "74031200")),
        ],
        Prodcom=[["Year", "Prodcom code", "Prodcom Description"], [2025, "24.44.13.30", "Copper"]],
        CN=[["Commodity code", "Commodity Description", "Commodity Unit"], ["74031100", "A", ""]],
    )
    rows = folders.rows({"concordances/a.xlsx": book}, "prodcom_list", "year", "hs_prefixes")
    assert rows == [(2025, ["740311"]), (2025, ["740312"])]


def test_trade_rows_alone_are_an_absent_cell_only_where_the_table_is_complete(folders):
    cells = ["DK,24441330,PQNTFLAG,2020,:C", "DK,24442200,PRODQNT,2020,:"]
    cells += [f"{country},24442330,EXPQNT,2020,5" for country in ("DK", "FR")]
    staged = folders.stage(
        {
            "prodcom/a.csv": SDMX + "".join(f"A,{cell}\n" for cell in cells),
            "prodcom/PC8_CN8_2020.csv": "PRCCODE,CNCODE\n24441330,74031100\n",
        }
    )
    assert staged.mapping("select country || prodcom_code, status from {stg_prodcom}") == {
        "DNK24441330": "confidential",
        "DNK24442200": "unknown",
        "DNK24442330": "absent",
        "FRA24442330": "unknown",
    }


def test_a_flagged_table_of_all_listed_codes_is_complete(tmp_path):
    staged = Staged(SAMPLE, tmp_path)
    assert staged.value("select bool_and(is_complete_table) from {stg_prodcom}")
    regions = "select country, exiobase_region from {stg_countries} where country like 'X__'"
    assert staged.mapping(regions).items() >= {"XAA": "XAA", "XDD": "ROW_WA"}.items()


def table(columns, rows, delimiter=","):
    """`columns` are (region, code); `rows` are (region, code, cells)."""
    regions, codes = zip(*columns, strict=True)
    lines = [[""] * 5 + list(labels) for labels in (regions, codes, codes, codes)]
    lines += [[region, '"A, b; c"', "p1", code, "tonnes", *cells] for region, code, cells in rows]
    return "".join(delimiter.join(map(str, line)) + "\n" for line in lines)


INDUSTRIES = [("DK", "A_COPP"), ("WF", "A_COPP")]
EXIOBASE = {
    "exiobase/a.csv": table(INDUSTRIES, [("DK", "C_COPP", [5, "0.0"]), ("WF", "C_COPP", [0, 7])]),
    "exiobase/b.csv": table(
        INDUSTRIES[::-1], [("WF", "C_COPP", ["1,5", ""]), ("DK", "C_COPP", ['"2"', "3e0"])], ";"
    ),
    "exiobase/c.csv": "A title\n\n"
    + table(
        [("DK", "F_HOUS"), ("WF", "F_HOUS")], [("DK", "C_COPP", [0, 0]), ("WF", "C_COPP", [-1, 0])]
    ),
}


def test_dense_tables_are_told_apart_by_content_and_matched_by_label(folders):
    staged = folders.stage(EXIOBASE)
    sql = "select matrix, product_region, activity_region, amount from {stg_exiobase_flows}"
    assert sorted(staged.query(sql)) == [
        ("final_demand", "ROW_WF", "DNK", -1),
        ("supply", "DNK", "DNK", 5),
        ("supply", "ROW_WF", "ROW_WF", 7),
        ("use", "DNK", "DNK", 3),
        ("use", "DNK", "ROW_WF", 2),
        ("use", "ROW_WF", "ROW_WF", 1.5),
    ]
    assert staged.issues() == {"base_year_assumed", "no_extensions"}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda text: text[:-3], "row 6: it has 6 fields"),
        (lambda text: text[: text.rindex("WF")], "no row for C_COPP of ROW_WF"),
        (lambda text: text.replace(",7", ",7,ok"), "row 6: it goes on beyond column 7"),
        (lambda text: text.replace(",7", ",x"), "row 6: 'x' in column 7"),
        (lambda text: text.replace(",7", ",nan"), "row 6: 'nan' in column 7"),
        (lambda text: text.replace("DK", "QQ"), "'QQ' is not known"),
        (lambda text: text.replace("A_COPP", "C_COPP"), "input-output table"),
        (lambda text: text.replace("0.0", "9"), "both the use table"),
    ],
)
def test_a_broken_dense_table_is_refused(folders, change, words):
    files = EXIOBASE | {"exiobase/a.csv": change(EXIOBASE["exiobase/a.csv"])}
    assert words in folders.staging_error(files)


def test_supply_without_use_is_refused(folders):
    files = {"exiobase/a.csv": EXIOBASE["exiobase/a.csv"]}
    assert "Add: use (MR_HUSE)" in folders.staging_error(files)


@pytest.mark.parametrize("name", ["MR_HIOT_2011_v3_3_18_principal_production.csv", "output.csv"])
def test_the_principal_production_is_only_listed(folders, name):
    labels = ["DK", "Copper production", "i27.44", "A_COPP", "Copper", "p27.44", "C_COPP", "tonnes"]
    text = "".join(f"{cell},{cell}\n" for cell in [*labels, 5])
    landing = folders.read(EXIOBASE | {f"exiobase/{name}": text})
    assert [file.name for file in landing.files if not file.reading.is_needed] == [
        f"exiobase/{name}"
    ]


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("mrio/2018.csv", "V1,AUS_A01_02,AUS_A03\nAUS_A01_02,1,2\n", "(ICIO)"),
        ("mrio/table.csv", '"","AUS_01T02","AUS_03"\n"AUS_01T02",1,2\n', "(ICIO)"),
        ("mrio/table.csv", "rowLabels,AR_A01,AR_A02\nAR_A01,1,2\n", "FIGARO"),
        ("mrio/Eora26_2015_bp_T.txt", "1\t2\t3\n4\t5\t6\n", "Eora"),
        ("prodcom/a.json", '{"version":"2.0","class":"dataset","value":{"0":5}}', "JSON-stat"),
        ("comext/full_v2_201952.7z", b"7z\xbc\xaf\x27\x1c\0\4", "Unpack it"),
    ],
)
def test_a_known_format_that_is_not_read_is_named(folders, name, content, words):
    message = folders.error({name: content})
    assert words in message and "mapping" not in message
