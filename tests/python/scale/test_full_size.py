"""The made-up world of the scale benchmark, and the benchmark's comparison of two results."""

import duckdb
import numpy as np
import pytest
from full_size import exiobase, world
from measuring import compare


def test_world_has_the_size_of_the_publishers_releases(monkeypatch):
    made_up = world.make_world(np.random.default_rng(1))
    assert made_up.countries["region"].nunique() == 48
    assert (len(world.PRODUCTS), len(exiobase.INDUSTRIES)) == (200, 164)
    assert made_up.goods["hs_code"].nunique() == 5_200
    assert (made_up.made_tonnes.sum(axis=1) > 0).all()

    monkeypatch.setattr(world, "TRADE_ROWS", 100_000)
    monkeypatch.setattr(world, "COUNTRY_COUNT", 20)
    rng = np.random.default_rng(1)
    trade = world.make_world(rng).draw_year(2018, rng).trade
    assert len(trade) == pytest.approx(100_000, rel=0.02)
    assert (trade["exporter"] != trade["importer"]).all()


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("('b', 6), ('a', 4)", "the same rows as a fresh build, amounts within 0e+00"),
        ("('a', 4), ('b', 7)", "the same rows as a fresh build, amounts within 1e-01"),
        ("('a', 4), ('c', 6)", "other rows in flows"),
        ("('a', 4), ('b', null)", "other rows in flows"),
    ],
)
def test_comparison_notices_other_rows_and_amounts(tmp_path, rows, expected):
    for name, values in {"first": "('a', 4), ('b', 6)", "second": rows}.items():
        (tmp_path / name).mkdir()
        with duckdb.connect(tmp_path / name / "elemflow.duckdb") as result:
            result.execute("create table flows (code text, tonnes double)")
            result.execute(f"insert into flows values {values}")
    assert compare(tmp_path / "first", tmp_path / "second").startswith(expected)
