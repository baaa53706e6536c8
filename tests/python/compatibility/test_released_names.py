"""Every table, column, flag, var and public function of the first release still exists."""

import sys
from importlib import import_module
from pathlib import Path

import pytest
import surface

from elemflow import moved

RELEASED = (Path(__file__).parent / "released.txt").read_text(encoding="utf-8").splitlines()


def lost(kinds, present):
    released = [line for line in RELEASED if line.startswith(kinds)]
    assert released
    return [line for line in released if line not in present and not is_relaxed(line, present)]


def is_relaxed(line, present):
    """What was required may become optional."""
    name, _, required = line.partition(" requires ")
    now = [each.partition(" requires ")[2] for each in present if each.startswith(f"{name} req")]
    is_subset = any({*each.split(", ")} <= {*required.split(", "), "nothing"} for each in now)
    return is_subset or line.replace(" required", " optional") in present


def test_tables_and_columns_keep_their_names_and_types(sample_build):
    assert lost("column", surface.tables(sample_build.result)) == []


def test_flags_and_vars_are_kept():
    assert lost(("flag", "var"), surface.commands()) == []


def test_functions_and_classes_keep_their_arguments():
    assert lost("python", surface.python()) == []


def test_a_lost_argument_and_a_new_required_one_are_found():
    name = "python elemflow.cli.main"
    present = surface.python() - {f"{name}(argv) at 0", f"{name} requires nothing"}
    found = lost("python", present | {f"{name} requires folder"})
    assert found == [f"{name} requires nothing", f"{name}(argv) at 0"]


@pytest.mark.parametrize("new", ["errors", ("quoting", "errors")])
def test_a_moved_or_split_module_gives_the_same_objects(monkeypatch, new):
    monkeypatch.setitem(moved.MOVED, "build.old", new)
    try:
        from elemflow.build.old import InputError
    finally:
        sys.modules.pop("elemflow.build.old", None)
        vars(sys.modules["elemflow.build"]).pop("old", None)
    assert InputError is import_module("elemflow.errors").InputError


def test_every_old_module_name_imports():
    assert all(import_module(f"elemflow.{old}") for old in moved.MOVED)
