"""`elemflow.run` and `elemflow.open`, a user's own dbt models, and what a citation needs."""

import os
import re
import shutil

import duckdb
import numpy as np
import pytest
import yaml
from tiny_project import ROOT, read, run_dbt

import elemflow
from elemflow.build import runner
from elemflow.build.provenance import provenance
from elemflow.build.settings import parse_vars
from elemflow.inputs.registry import all_layouts

IMPORTS = (
    "select sum(tonnes) as tonnes from element_totals where measure = 'imports' and element = ?"
)


def test_a_result_gives_tables_and_queries_as_data_frames(sample_build):
    with elemflow.open(sample_build.output_dir) as result:
        totals = result.element_totals.query("measure == 'imports' and element == 'Cu'")
        expected = pytest.approx(sample_build.value(IMPORTS, ["Cu"]))
        assert totals["tonnes"].sum() == expected
        assert result.sql(IMPORTS, ["Cu"])["tonnes"].item() == expected
        assert result["elements"].equals(result.table("elements"))
        assert "One row per" in result.tables["element_totals"]
        assert "Made-up input" in repr(result)
        with pytest.raises(elemflow.InputError, match="Did you mean element_totals"):
            result.table("element_total")
        with pytest.raises(duckdb.Error, match="read-only"):
            result.sql("delete from element_totals")


def test_a_result_explains_and_draws_its_figures(sample_build):
    case = {"country": "XAA", "year": 2018, "element": "Cu"}
    with elemflow.open(sample_build.result) as result:
        assert "Cu, XAA 2018: imports is" in result.explain(**case, measure="imports")
        assert len(result.figures(**case)["cycle"].data) > 10


def test_a_missing_result_is_explained(tmp_path):
    with pytest.raises(elemflow.InputError, match="There is no result .*typo.elemflow.duckdb"):
        elemflow.open(tmp_path / "typo")


def test_results_from_before_and_after_a_rebuild_stay_apart(sample_build, tmp_path):
    path, newer = (shutil.copy(sample_build.result, tmp_path / name) for name in "ab")
    with duckdb.connect(newer) as connection:
        connection.execute("update element_totals set tonnes = 2 * tonnes")
    with duckdb.connect(path, read_only=True), elemflow.open(path) as before:
        os.replace(newer, path)
        with elemflow.open(path) as after:
            old, new = (each.sql(IMPORTS, ["Cu"])["tonnes"].item() for each in (before, after))
        assert new == pytest.approx(2 * old)
        with pytest.raises(elemflow.InputError, match="has changed since it was opened"):
            before.explain(element="Cu")


def test_run_takes_the_settings_of_a_build_and_opens_the_result(sample_build, monkeypatch, capsys):
    given = {}
    monkeypatch.setattr(runner, "refresh_report", lambda result: given.update(report=result))

    def run_build(variables):
        given["settings"] = parse_vars(variables, ROOT)
        return runner.Published(sample_build.result, "Note: a warning")

    monkeypatch.setattr(runner, "run_build", run_build)
    with elemflow.run(country="dk", years=range(2017, 2019), elements=np.array(["cu"])) as result:
        assert result.path == given["report"] == sample_build.result
    settings = given["settings"]
    assert (settings.countries, settings.years, settings.elements) == (["DK"], [2017, 2018], ["Cu"])
    assert capsys.readouterr().out == "Note: a warning\n"


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"method": "ras"}, "method is 'ras'. Choose one of"),
        ({"draw": 5}, "Did you mean draws"),
        ({"year": 2018, "years": [2019]}, "Both year and years"),
        ({"data_dir": "nowhere"}, "nowhere does not exist"),
    ],
)
def test_run_raises_the_errors_of_the_command(settings, message):
    with pytest.raises(elemflow.InputError, match=message):
        elemflow.run(**settings)


def test_a_users_own_model_is_built_on_the_result_and_outlives_it(sample_build, tmp_path):
    project = shutil.copytree(ROOT / "examples" / "own_models", tmp_path / "examples" / "mine")
    (tmp_path / "output").mkdir()
    shutil.copy(sample_build.result, tmp_path / "output")
    status, printed = run_dbt(project, ["build"], tmp_path / "printed.txt")
    assert status == 0, printed
    shutil.rmtree(tmp_path / "output")
    query = "select net_import_tonnes from net_imports where year = 2018 and element = 'Cu'"
    name = sample_build.value("select country_name from countries where country = 'XAA'")
    traded = """
        select sum(tonnes) filter (importer = 'XAA') - sum(tonnes) filter (exporter = 'XAA')
        from element_trade where year = 2018 and element = 'Cu'
    """
    assert read(project / "own_models.duckdb", f"{query} and country_name = '{name}'") == [
        (pytest.approx(sample_build.value(traded), rel=1e-3),)
    ]


def test_build_info_names_the_software(sample_build):
    info = dict(sample_build.query("from build_info"))
    assert f"duckdb {duckdb.__version__}" in info["libraries"]
    assert info["seeds_hash"] == provenance(ROOT)["seeds_hash"]
    if (ROOT / ".git").exists():
        assert re.fullmatch("[0-9a-f]{40}(-modified)?", info["commit"])
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_bytes())
    assert citation["version"] == info["elemflow_version"]


def test_the_hash_of_the_seeds_follows_their_content_and_not_their_place(tmp_path):
    seeds = shutil.copytree(ROOT / "seeds", tmp_path / "seeds")
    assert provenance(tmp_path)["seeds_hash"] == provenance(ROOT)["seeds_hash"]
    with next(seeds.rglob("*.csv")).open("a") as file:
        file.write("1\n")
    assert provenance(tmp_path)["seeds_hash"] != provenance(ROOT)["seeds_hash"]


def test_made_up_files_credit_no_publisher_and_every_credit_can_apply(sample_build):
    assert sample_build.query("from credits where files is not null") == []
    assert ("PANORAMA",) in sample_build.query("select source from credits")
    used_by = sample_build.query_work("select unnest(used_by.split(' ')) from source_credits")
    assert {name for (name,) in used_by} - {layout.name for layout in all_layouts()} == {
        "trade",
        "detail",
    }


def test_the_real_case_credits_its_own_sources(uk_build):
    credited = dict(uk_build.query("select source, files from credits"))
    assert credited["UN Comtrade"].startswith("comtrade/")
    assert "Prodcom" in credited
    assert "BACI" not in credited
