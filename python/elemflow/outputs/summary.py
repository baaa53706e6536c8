"""The few lines that end a build: its warnings and headline figures."""

import duckdb

from elemflow.outputs.caveats import input_warnings
from elemflow.outputs.issues import grave_findings, lesser_findings
from elemflow.outputs.text import aligned, paragraph, rounded

# Countries are shown whole, so the first one may have more rows.
MAX_ROWS = 12
SUPPLY = {"mine_extraction": "mined", "imports": "imported", "exports": "exported"}
LIFE_CYCLE = {"into_use": "into use", "out_of_use": "out of use", "end_of_life_losses": "lost"}
# For a result without a whole cycle.
BALANCE = {"apparent_consumption": "consumed", "unexplained": "unexplained"}
LEGEND = "Lost is the part of what leaves use that is not recovered as scrap."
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
    ),
    areas as (
        select
            country, year, bool_or(is_balanced) as is_balanced, sum(imports) as imports,
            count(*) as elements, sum(count(*)) over () as case_count
        from cases
        group by country, year
    ),
    latest as (from areas qualify (is_balanced, year) = max((is_balanced, year)) over ()),
    ranked as (
        select *, sum(elements) over (
            order by regexp_full_match(country, '[A-Z]{3}') desc, imports desc nulls last, country
        ) as rows_so_far
        from latest
    )
    select country, year, element, figures, case_count
    from cases join ranked using (country, year)
    where rows_so_far <= greatest(?, elements)
    order by rows_so_far, element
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
    known = {name for case in cases for name, tonnes in case[3].items() if tonnes is not None}
    wanted = SUPPLY | (LIFE_CYCLE if "into_use" in known else BALANCE)
    headings = {name: heading for name, heading in wanted.items() if name in known}
    table = [["Tonnes", *headings.values()]]
    for country, year, element, figures, _ in cases:
        table.append([f"{country} {year} {element}", *(rounded(figures.get(m)) for m in headings)])
    if intervals := _use_intervals(connection):
        table[0].append("into use, 90% interval")
        for row, case in zip(table[1:], cases, strict=True):
            row.append(intervals.get(case[:3], "-"))
    lines = [aligned(table)]
    if others := cases[0][4] - len(cases):
        lines.append(f"and {others:,} more in the table element_totals")
    if "end_of_life_losses" in headings:
        lines.append(LEGEND)
    return "\n".join(lines)


def _use_intervals(connection: duckdb.DuckDBPyConnection) -> dict[tuple[object, ...], str]:
    if not connection.execute("from build_info where key = 'draws' and value != '0'").fetchall():
        return {}
    rows = connection.execute("""
        select country, year, element, tonnes_low, tonnes_high from element_totals
        where measure = 'into_use' and tonnes_low is not null
    """).fetchall()
    return {row[:3]: f"{rounded(row[3])} to {rounded(row[4])}" for row in rows}
