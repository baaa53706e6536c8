"""Which nodes a second build keeps. test_whole_project.py compares a rebuild with a fresh build."""

import re
from dataclasses import replace
from types import SimpleNamespace as Object

import duckdb
import pytest
from tiny_project import FIRST_ROWS, SECOND_ROWS, read

from elemflow.build import runner
from elemflow.build.receipts import Receipt
from elemflow.build.reuse import Reuse
from elemflow.build.settings import parse_vars

MODELS = {
    "settings": "select {draws} as draws, '{method}' as method, '{output_dir}' as output_dir",
    "shares": "from read_csv('{seed}')",
    "doubled": "select twice(share) as share from shares",
    "signs": "select sign(share) as sign from shares",
    "sign_count": "select count(*) from signs",
    "drawn": "select settings.draws from settings",
    "copied": "select * from settings",
    "method_of_copy": "select method from copied",
}


class Project:
    """Stands in for dbt: runs MODELS in order, unless Reuse keeps them."""

    def __init__(self, folder):
        self.folder, self.models, self.macro = folder, dict(MODELS), "twice(x) as 2 * x"
        self.seed = folder / "shares.csv"
        self.seed.write_text("share\n0.5\n")
        (folder / "data").mkdir()
        (folder / "output" / "work").mkdir(parents=True)
        folders = {"data_dir": folder / "data", "output_dir": folder / "output"}
        self.settings = parse_vars(folders, folder)
        self.connection = duckdb.connect()

    def node(self, name):
        parents = set(re.findall(r"from (\w+)", self.models[name])) & self.models.keys()
        return Object(
            unique_id=f"model.{name}",
            alias=name,
            relation_name=name,
            resource_type="seed" if name == "shares" else "model",
            original_file_path="shares.csv",
            raw_code=self.models[name] + " -- elemflow_settings()" * (name == "settings"),
            config=Object(to_dict=dict, materialized="table", meta={}),
            columns={},
            depends_on=Object(nodes=[f"model.{parent}" for parent in parents]),
            is_ephemeral=False,
        )

    def build(self, **settings):
        settings = replace(self.settings, **settings)
        nodes = {node.unique_id: node for node in map(self.node, self.models)}
        macros = {"": Object(name="twice", macro_sql=self.macro, package_name="own")}
        manifest = Object(nodes=nodes, macros=macros, metadata=Object(project_name="own"))
        reuse, built = Reuse(self.connection, manifest, settings, self.folder), set()
        self.connection.execute(f"create or replace macro {self.macro}")
        for node in nodes.values():
            if not reuse.keep(node, key := reuse.key(node)):
                sql = self.models[node.alias].format(seed=self.seed, **vars(settings))
                self.connection.execute(f"create or replace table {node.alias} as {sql}")
                reuse.record(node, key)
                built.add(node.alias)
        # These two are built every time.
        return built - {"settings", "copied"}


@pytest.fixture
def project(tmp_path):
    project = Project(tmp_path)
    assert len(project.build()) == len(MODELS) - 2
    assert project.build() == set()
    return project


def test_a_change_goes_as_far_as_it_changes_rows(project):
    project.seed.write_text("share\n0.6\n")
    assert project.build() == {"shares", "doubled", "signs"}
    project.seed.write_text("share\n-0.6\n")
    assert project.build() == {"shares", "doubled", "signs", "sign_count"}


def test_a_setting_reaches_the_models_that_name_it_or_hold_it(project):
    assert project.build(draws=5) == {"drawn", "method_of_copy"}
    assert project.build(draws=5, method="proportional") == {"method_of_copy"}
    assert project.connection.table("method_of_copy").fetchall() == [("proportional",)]


def test_changed_code_and_macros_are_run(project):
    project.macro = "twice(x) as x + x + 1"
    project.models["sign_count"] += " where sign > 0"
    assert project.build() == {"doubled", "sign_count"}


def test_a_table_that_another_run_replaced_is_built_again_and_a_removed_one_goes(project):
    project.connection.execute("create or replace table signs as from signs limit 0")
    del project.models["doubled"]
    assert project.build() == {"signs"}
    assert ("doubled",) not in project.connection.execute("show tables").fetchall()


def test_a_build_without_any_change_does_not_start_dbt(first_tiny_build, monkeypatch):
    monkeypatch.setattr(runner, "_run_dbt", None)
    published = first_tiny_build.build()
    assert published.message.endswith(f"Published {first_tiny_build.result}\n{runner.UNCHANGED}")


def test_a_receipt_ends_with_any_change_of_its_inputs_or_outputs(tmp_path):
    (tmp_path / "parquet").mkdir()
    outputs = [tmp_path / "result", tmp_path / "parquet"]
    receipt = Receipt(tmp_path / "receipt", "inputs", outputs)
    for change in (outputs[0].touch, (outputs[1] / "a").touch, outputs[0].unlink):
        receipt.write("Published")
        assert (receipt.read(), replace(receipt, inputs="others").read()) == ("Published", None)
        change()
        assert receipt.read() is None


def test_a_private_database_that_does_not_open_is_replaced(tiny):
    (tiny.output_dir / "work" / "build.duckdb").write_bytes(b"no database")
    assert read(tiny.result) == FIRST_ROWS
    status, printed = tiny.dbt("build")
    assert (status, read(tiny.result)) == (0, SECOND_ROWS), printed
