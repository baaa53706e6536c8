"""The real project under bare dbt, from a copy in an awkward folder."""

import glob
import json
import re
import shutil

import duckdb
import pandas as pd
import pytest
from tiny_project import ROOT, Case, read

from elemflow.build.settings import SAMPLE_ELEMENTS

PROJECT_PARTS = ("macros", "models", "profiles", "seeds", "tests/dbt")


@pytest.fixture(scope="module")
def bare(tmp_path_factory):
    """`sample_build` once more, as a rebuild after a file, a seed and a setting have changed."""
    folder = tmp_path_factory.mktemp("bare") / "Zoë's [files]; -- year=1"
    project = folder / "project"
    for part in PROJECT_PARTS:
        shutil.copytree(ROOT / part, project / part)
    for name in ("dbt_project.yml", "profiles.yml"):
        shutil.copy(ROOT / name, project)
    case = Case(project, folder)
    shutil.copytree(ROOT / "sample", case.data_dir)
    case.vars |= {"draws": 20, "parquet": True, "elements": SAMPLE_ELEMENTS}
    contents = case.data_dir / "composition" / "own.csv"
    contents.parent.mkdir(exist_ok=True)
    contents.write_text("element,hs_code,mass_fraction\nCu,854449,0.3\n")
    (rates,) = project.glob("seeds/**/euro_exchange_rates.csv")
    rates.write_text(re.sub(r"(?m)^(2018,)[\d.]+", r"\g<1>2", rates.read_text()))
    status, case.printed = case.dbt("build", draws=0)
    assert status == 0, case.printed[-3000:]
    case.run_results = json.loads((project / "target" / "run_results.json").read_bytes())
    case.changed_result = shutil.copy(case.result, folder / "changed.duckdb")
    contents.unlink()
    shutil.copy(ROOT / rates.relative_to(project), rates)
    status, case.printed_again = case.dbt("build", "--exclude-resource-type", "unit_test")
    assert status == 0, case.printed_again[-3000:]
    case.first_result = shutil.copy(case.result, folder / "first.duckdb")
    return case


def test_unit_tests_pass_and_dbt_warns_of_nothing(bare):
    results = bare.run_results["results"]
    assert {r["status"] for r in results if r["unique_id"].startswith("unit_test.")} == {"pass"}
    assert "WARNING" not in bare.printed


def test_the_build_says_what_its_input_is(bare):
    assert "Made-up input" in bare.printed
    assert "supply-use table of 2011" in bare.printed


def test_a_rebuild_runs_only_what_the_changes_reach(bare):
    def outcome(name):
        return re.search(rf"OK .* main\.{name} .*\[(?:\x1b\[\d+m)?([A-Z]+)", bare.printed_again)[1]

    assert [outcome(name) for name in ("stg_trade", "footprint_runs")] == ["KEPT", "KEPT"]
    assert "KEPT" not in [outcome(name) for name in ("euro_exchange_rates", "element_totals")]
    query = "select sum(tonnes) from element_trade where element = 'Cu'"
    assert read(bare.changed_result, query) != read(bare.first_result, query)


def test_a_rebuild_gives_the_same_tables_as_a_fresh_build(bare, sample_build):
    with duckdb.connect(bare.first_result, read_only=True) as connection:
        for (table,) in sample_build.query("select table_name from duckdb_tables"):
            # The copy is no checkout.
            rows = "build_info where key != 'commit'" if table == "build_info" else table
            query = f"select columns(lambda name: name != 'seconds') from {rows} order by all"
            pd.testing.assert_frame_equal(
                connection.execute(query).df(),
                sample_build.frame(query),
                check_exact=True,
                obj=table,
            )


def test_dbt_docs_are_generated(bare):
    status, printed = bare.dbt("docs", "generate", "--no-compile")
    assert status == 0, printed
    catalog = json.loads((bare.project / "target" / "catalog.json").read_bytes())
    assert "tonnes" in catalog["nodes"]["model.elemflow.element_flows"]["columns"]


def test_a_rebuild_shows_no_row_of_a_changed_or_removed_file(bare):
    """Without the supply-use table, what remains is trade."""
    query = "select year, sum(tonnes) from element_trade group by all"
    before = dict(read(bare.first_result, query))
    for folder in bare.data_dir.iterdir():
        if folder.is_dir() and folder.name not in ("baci", "concordances"):
            shutil.rmtree(folder)
    next(bare.data_dir.glob("baci/*Y2019*")).unlink()
    trade = next(bare.data_dir.glob("baci/*Y2018*"))
    trade.write_text("t,i,j,k,v,q\n2018,842,826,740311,600,100\n")
    status, printed = bare.dbt("build", "--exclude-resource-type", "unit_test")
    assert status == 0, printed[-3000:]
    assert set(before) == {2018, 2019}
    assert read(bare.result, query) == [(2018, pytest.approx(100, rel=0.01))]
    assert read(bare.result, "select count(*) from mass_flows") == [(0,)]
    assert read(bare.result, "from input_files where path like '%2019%'") == []
    parquet = bare.output_dir / "parquet" / "mass_flows.parquet"
    assert duckdb.execute("from read_parquet(?)", [glob.escape(str(parquet))]).fetchall() == []
