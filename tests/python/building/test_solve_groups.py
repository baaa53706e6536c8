"""Solvers run once for each group, and again only where the group's rows change."""

import shutil
from pathlib import Path
from types import SimpleNamespace

import duckdb
import pandas as pd
import pytest

from elemflow.build import cache
from elemflow.build.groups import solve_groups
from elemflow.errors import InputError

CALLS = []


def weigh(tables, factor=1):
    trade, contents = (
        rows if isinstance(rows, pd.DataFrame) else rows.df() for rows in tables.values()
    )
    CALLS.append(list(trade["tonnes"]))
    if (trade["tonnes"] < 0).any():
        raise InputError("A weight is negative.")
    rows = trade.merge(contents, on="code")
    yield "copper", rows.assign(tonnes=factor * rows["tonnes"] * rows["share"])[["code", "tonnes"]]
    yield "count", len(rows)


@pytest.fixture
def session(tmp_path):
    CALLS.clear()
    (tmp_path / "a [b]'").mkdir()
    connection = duckdb.connect(tmp_path / "a [b]'" / "build.duckdb")
    connection.execute("""
        create table trade (country varchar, code varchar, tonnes double);
        insert into trade
        values ('GBR', 'b', 20), ('DNK', 'a', 4), ('GBR', 'a', 10), (null, 'c', 2);
        create table contents as from (values ('a', 0.5), ('b', 0.1), ('c', 1)) as t(code, share);
        create table countries as select unnest(['GBR', 'DNK', 'NOR', 'GBR']) as country;
    """)
    return connection


def solve(session, **arguments):
    CALLS.clear()
    return solve_groups(
        SimpleNamespace(this=SimpleNamespace(identifier="weighing")),
        session,
        weigh,
        tables={name: session.table(name) for name in ("trade", "contents")},
        outputs={"copper": "country varchar, code varchar, tonnes double"},
        **{"groups": session.table("countries")} | arguments,
    )


def totals(session):
    query = "select country, sum(tonnes) from solved_weighing.copper group by all"
    return dict(session.execute(query).fetchall())


@pytest.mark.parametrize("lazy", [False, True])
def test_a_group_gets_its_own_rows_and_those_without_a_group(session, lazy):
    solved = solve(session, lazy=lazy).to_pylist()
    assert totals(session) == {"DNK": 2 + 2, "GBR": 5 + 2 + 2, "NOR": 2}
    assert [cache.load_object(row["folder"], "count") for row in solved] == [2, 3, 1]


@pytest.mark.parametrize("lazy", [False, True])
def test_only_groups_whose_rows_changed_are_solved_again(session, lazy):
    solve(session, lazy=lazy)
    session.execute("create or replace table trade as from trade order by tonnes desc")
    solve(session, lazy=lazy)
    assert CALLS == []
    session.execute("update trade set tonnes = 30 - tonnes where country = 'GBR'")
    solve(session, lazy=lazy)
    assert len(CALLS) == 1
    assert totals(session) == {"DNK": 4, "GBR": 10 + 1 + 2, "NOR": 2}
    solve(session, lazy=lazy, options={"factor": 2})
    assert totals(session) == {"DNK": 8, "GBR": 26, "NOR": 4}


def test_a_failed_build_goes_on_from_the_groups_that_were_solved(session):
    session.execute("update trade set tonnes = -4 where country = 'DNK'")
    with pytest.raises(InputError, match="DNK: A weight is negative"):
        solve(session)
    session.execute("update trade set tonnes = 4 where country = 'DNK'")
    solve(session)
    assert CALLS == [[4, 2]]


def test_a_damaged_entry_is_solved_again(session):
    first, second, _ = solve(session)["folder"].to_pylist()
    Path(first, "copper.parquet").write_bytes(b"PAR1")
    shutil.rmtree(second)
    solve(session)
    assert CALLS == [[4, 2], [10, 20, 2]]
    assert totals(session) == {"DNK": 4, "GBR": 9, "NOR": 2}


def test_without_a_group_the_outputs_are_typed_and_old_entries_are_bounded(session, monkeypatch):
    root = Path(solve(session)["folder"][0].as_py()).parent
    monkeypatch.setattr(cache, "SPARE_BYTES", 0)
    assert len(solve(session, groups=session.table("countries").filter("false"))) == 0
    assert session.table("solved_weighing.copper").types == ["VARCHAR", "VARCHAR", "DOUBLE"]
    assert (CALLS, totals(session), list(root.iterdir())) == ([], {}, [])
