"""Every query of docs/queries.md answers its question on the sample."""

import re
from pathlib import Path

import pytest

PAGE = (Path(__file__).resolve().parents[3] / "docs" / "queries.md").read_text(encoding="utf-8")
QUERIES = dict(re.findall(r"^## ([^\n]+)\n\n```sql\n(.*?)```", PAGE, re.M | re.S))


def test_no_query_is_missed():
    assert len(QUERIES) == PAGE.count("```sql") >= 12


@pytest.mark.parametrize("question", QUERIES)
def test_a_query_has_an_answer(sample_build, question):
    rows = sample_build.query(QUERIES[question])
    assert any(isinstance(value, float) and value > 0 for row in rows for value in row)


def test_net_imports_by_stage_add_up_to_the_totals(sample_build):
    answer = QUERIES["How much comes in, and where does it end up?"]
    totals = {row[0]: row[1] for row in sample_build.query(answer)}
    stages = sample_build.query(QUERIES["At which stage is the country a net importer?"])
    assert sum(tonnes for _, tonnes in stages) == pytest.approx(
        totals["imports"] - totals["exports"]
    )


def test_the_python_example_runs(sample_build):
    (example,) = re.findall(r"```python\n(.*?)```", PAGE, re.S)
    names = {}
    exec(example.replace('"output/elemflow.duckdb"', repr(str(sample_build.result))), names)
    assert len(names["totals"]) == sample_build.value("select count(*) from element_totals") > 0
