"""The few lines that end a build: its warnings and headline figures."""

import duckdb

from elemflow.outputs.caveats import input_warnings
from elemflow.outputs.issues import grave_findings, lesser_findings
from elemflow.outputs.text import aligned, paragraph, rounded

MAX_ROWS = 12
HEADINGS = {
    "mine_extraction": "mined",
    "imports": "imported",
    "exports": "exported",
    "apparent_consumption": "consumed",
    "waste": "discarded",
    "unexplained": "unexplained",
}
# The last year, of balanced tables if there are any. Countries come before groups, large first.
HEADLINES = """
    with cases as (
        select
            country, year, element,
            map(list(measure), list(tonnes)) as figures,
            bool_or(measure = 'apparent_consumption') as is_balanced,
            max(tonnes) filter (measure = 'imports') as imports
        from element_totals
        group by all
    )
    select country, year, element, figures, count(*) over () as case_count
    from cases
    qualify (is_balanced, year) = max((is_balanced, year)) over ()
    order by
        regexp_full_match(country, '[A-Z]{3}') desc,
        sum(imports) over (partition by country, year) desc nulls last,
        country,
        element
    limit ?
"""


def summarise(connection: duckdb.DuckDBPyConnection) -> str:
    notes = [*input_warnings(connection), *grave_findings(connection)]
    warnings = "\n".join(paragraph(f"Note: {text}") for text in notes)
    parts = [_headlines(connection), warnings, lesser_findings(connection)]
    return "\n\n".join(filter(None, parts))


def _headlines(connection: duckdb.DuckDBPyConnection) -> str:
    cases = connection.execute(HEADLINES, [MAX_ROWS]).fetchall()
    if not cases:
        return ""
    measures = [name for name in HEADINGS if any(case[3].get(name) is not None for case in cases)]
    table = [["Tonnes", *(HEADINGS[name] for name in measures)]]
    for country, year, element, figures, _ in cases:
        table.append([f"{country} {year} {element}", *(rounded(figures.get(m)) for m in measures)])
    lines = [aligned(table)]
    if others := cases[0][4] - len(cases):
        lines.append(f"and {others:,} more in the table element_totals")
    return "\n".join(lines)
