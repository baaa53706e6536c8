"""The report in headless Chromium. Every test fails on a console error or a network request."""

import csv
import shutil

import pytest
from playwright.sync_api import sync_playwright
from sample_reports import report_after, report_on

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
TONNES = {"g": 1e-6, "kg": 1e-3, "t": 1, "kt": 1e3, "Mt": 1e6}
SANKEY = ".node-label"
MARKUP = "<a href='#x'><b>bold</b></a></script> %{x} & {year}"

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def open_report(browser):
    page = browser.new_page(offline=True)
    page.set_default_timeout(120_000)
    faults = []
    page.on("pageerror", lambda error: faults.append(error.stack))
    page.on("console", lambda line: line.type in ("error", "warning") and faults.append(line.text))
    page.on("request", lambda r: r.url.startswith(("file:", "blob:")) or faults.append(r.url))

    def open_(path, choice="", until="body[aria-busy=false]"):
        page.goto(f"{path.as_uri()}#{choice}")
        page.wait_for_selector(until)
        return page

    yield open_
    page.close()
    assert faults == []


def choose(page, **choice):
    for name, value in choice.items():
        page.select_option(f"select[name={name}]", value)
    page.wait_for_selector("body[aria-busy=false]")


def section(page, title):
    return page.locator("section", has=page.get_by_role("heading", name=title, exact=True))


def tonnes_in(text):
    number, unit = text.split()[-2:]
    return float(number.replace(",", "")) * TONNES[unit]


def saved(page, block, label):
    with page.expect_download() as download:
        block.get_by_role("button", name=label).click()
    return download.value.path()


def test_choosers_change_the_figures_to_those_of_the_tables(open_report, sample_build):
    page = open_report(report_on(sample_build), until=SANKEY)
    assert "Made-up input" in page.inner_text("#warnings")
    assert page.inner_text("h1").startswith("Copper, ")

    choose(page, country="XBB", year="2018", element="Ta")
    imports = sample_build.value(
        "select tonnes from element_totals where (country, year, element, measure)"
        " = ('XBB', 2018, 'Ta', 'imports')"
    )
    card = page.locator(".card", has_text="Imported").first
    label = page.locator(".Sankey .node-label", has_text="Imports").text_content()

    assert page.inner_text("h1") == "Tantalum, Brevia, 2018"
    assert tonnes_in(card.locator(".value").inner_text()) == pytest.approx(imports, rel=0.01)
    assert tonnes_in(label) == pytest.approx(imports, rel=0.01)
    assert "(90%)" in card.inner_text()
    assert page.url.endswith("#country=XBB&year=2018&element=Ta")
    assert "NaN" not in page.inner_text("main")


def test_products_are_searched_and_sorted_and_figures_saved(open_report, sample_build):
    page = open_report(report_on(sample_build), "country=XAA&year=2018&element=Cu", until=SANKEY)
    products = section(page, "Products")
    codes = products.locator("tbody td:first-child")
    most_exported = sample_build.value(
        "select arg_max(hs_code, tonnes) from element_flows join products using (product_code)"
        " where (country, year, element, flow_type) = ('XAA', 2018, 'Cu', 'export')"
    )

    products.get_by_role("button", name="Exports").click()
    assert codes.first.inner_text() == most_exported
    products.get_by_role("button", name="HS code").click()
    assert codes.first.inner_text() == "260300"
    products.get_by_role("searchbox").fill("8703.80")
    assert codes.all_inner_texts() == ["870380"]

    sankey = page.locator(".Sankey")
    drawing = saved(page, sankey, "SVG").read_text(encoding="utf-8")
    assert all(text in drawing for text in ("Copper, Aldermark, 2018", "Made-up", "Construction"))
    assert saved(page, sankey, "PNG").read_bytes().startswith(b"\x89PNG")


def test_text_from_files_stays_text(open_report, sample_build, tmp_path):
    text = MARKUP.replace("'", "''")
    sql = f"""
        update products set product_name = '=1+1 {text}';
        update activities set activity_name = '{text}', activity_role = 'other';
        update countries set country_name = '{text}'
    """
    page = open_report(report_after(sample_build, sql, tmp_path), until=SANKEY)
    products = section(page, "Products")

    assert MARKUP in page.inner_text("h1")
    assert MARKUP in products.locator("tbody tr").first.inner_text()
    assert page.locator(".node-label", has_text="<b>bold</b>").count() == 1
    assert page.locator("main a").count() == 0
    with saved(page, products, "CSV").open(encoding="utf-8-sig", newline="") as file:
        row = next(csv.DictReader(file))
    assert row["product_name"] == f"'=1+1 {MARKUP}"
    assert row["warning"].startswith("Made-up input")


@pytest.mark.parametrize(
    ("kept", "choosers"),
    [("element_totals|element_trade|trade_|supply_risk", 3), ("footprint", 1), ("nothing", 0)],
)
def test_empty_tables_leave_their_sections_out(open_report, sample_build, tmp_path, kept, choosers):
    emptied = sample_build.query(
        "select table_name from duckdb_tables where not regexp_matches(table_name, ?)",
        [f"^({kept}|build_info|countries|elements)"],
    )
    sql = "".join(f"delete from {name};" for (name,) in emptied)
    page = open_report(report_after(sample_build, sql, tmp_path))

    assert page.locator("header select").count() == choosers
    assert page.locator(".Sankey, .left-out").count() == 0
    assert (page.locator(".block").count() > 0) == (choosers > 0)
