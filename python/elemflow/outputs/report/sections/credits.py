"""Whom to credit."""

from elemflow.outputs.report.blocks import Column, Section, Table

SECTION = Section(
    title="Sources",
    order=99,
    rests_on=None,
    blocks=(
        Table(
            title="The data to credit when you quote this report",
            sql="select * exclude (files) from credits order by files is null, source",
            columns=(
                Column("source", "Source"),
                Column("used_for", "Used for", "finding"),
                Column("credit", "Credit", "finding"),
                Column("terms", "Terms", "finding"),
            ),
        ),
    ),
)
