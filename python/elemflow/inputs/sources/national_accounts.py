"""A country's own accounts, in four long tables. docs/footprints.md describes them."""

from elemflow.inputs.sources.mrio import region_code
from elemflow.inputs.tables import Column, Rule, Table
from elemflow.inputs.values import kinds

_REGION = kinds.CountryKind(region_code)
_CASE = (
    Column("country", _REGION, required=True, aliases=("region",)),
    Column("year", kinds.YEAR, required=True),
)
_AMOUNT = Column("amount", kinds.NUMBER, required=True, aliases=("value",))
_MATRIX = kinds.choice(
    *("supply", "use", "final_demand", "value_added", "imports", "exports", "re_exports"),
    intermediate_use="use",
    final_use="final_demand",
)
_FLOW = kinds.choice(
    "import", "export", "re_export", imports="import", exports="export", re_exports="re_export"
)


def _table(
    name: str, title: str, columns: tuple[Column, ...], rules: tuple[Rule, ...] = ()
) -> Table:
    key = tuple(column.name for column in columns if column.name not in ("amount", "unit"))
    folder = "national_accounts"
    coverage = "select country, year from rows" if "matrix" in key else None
    # Trade by partner gives only shares, and a concordance holds for every year.
    others = tuple({"unit", "year"} - {column.name for column in columns})
    return Table(
        name,
        folder,
        title,
        (folder,),
        columns,
        key=key,
        rules=rules,
        coverage=coverage,
        passes_over=others,
    )


LAYOUTS = [
    _table(
        "national_tables",
        "National supply-use or input-output table",
        (
            *_CASE,
            Column("matrix", _MATRIX, required=True, aliases=("table",)),
            Column("product", kinds.LABEL, required=True, may_be_empty=True),
            Column("activity", kinds.LABEL, required=True, may_be_empty=True),
            Column("origin", kinds.choice("domestic", "imported", imports="imported")),
            _AMOUNT,
            Column("unit", kinds.TEXT),
        ),
        (Rule("matrix = 'supply' and amount < 0", "supply is negative. Give 0 or more."),),
    ),
    _table(
        "national_trade",
        "National trade by partner",
        (
            *_CASE,
            Column("flow", _FLOW, required=True),
            Column("product", kinds.LABEL, required=True),
            Column("partner", _REGION, required=True),
            _AMOUNT,
        ),
        (Rule("partner = country", "the partner is the country itself. Remove the row."),),
    ),
    _table(
        "national_stressors",
        "National environmental accounts",
        (
            *_CASE,
            Column("stressor", kinds.LABEL, required=True),
            Column("activity", kinds.LABEL, required=True),
            _AMOUNT,
            Column("unit", kinds.TEXT, required=True),
        ),
    ),
    _table(
        "national_concordance",
        "Concordance of national accounts",
        (
            Column("country", _REGION, aliases=("region",)),
            Column("national_code", kinds.LABEL, required=True),
            Column("mrio_code", kinds.LABEL, required=True),
        ),
    ),
]
