"""Tables in studies/: published figures to set beside the result. They move nothing."""

from elemflow.inputs.sources.user_tables import WORD
from elemflow.inputs.tables import Column, Rule, Table
from elemflow.inputs.values import kinds

LAYOUTS = [
    Table(
        name="user_studies",
        source="studies",
        title="Figures of studies",
        folders=("studies",),
        columns=(
            Column("country", kinds.COUNTRY, required=True),
            Column("year", kinds.YEAR, required=True),
            Column("element", kinds.ELEMENT, required=True),
            Column("measure", WORD, required=True),
            Column("from_node", kinds.TEXT, aliases=("from",)),
            Column("to_node", kinds.TEXT, aliases=("to",)),
            Column("tonnes", kinds.TONNES, required=True, aliases=("study_tonnes", "value")),
            Column("study", kinds.TEXT, required=True, aliases=("source",)),
            Column("is_independent", kinds.BOOLEAN, aliases=("independent",)),
            Column("definition", kinds.TEXT),
        ),
        key=("country", "year", "element", "measure", "study"),
        rules=(
            Rule(
                "(from_node is null) != (to_node is null)",
                "it names one end of a flow of the cycle. Give both from_node and to_node.",
            ),
        ),
    )
]
