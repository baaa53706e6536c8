"""Statistics Netherlands' tables for electronic waste. In factors/ their weights are used."""

import pyarrow as pa

from elemflow.inputs.tables import Column, Rule, Table
from elemflow.inputs.values import codes, kinds

LAYOUTS = [
    Table(
        name="ewaste_weights",
        source="factors",
        title="Statistics Netherlands' weights of electrical goods",
        folders=("factors",),
        columns=(
            Column("kg_per_piece", kinds.AMOUNT, True, ("AverageWeight",), may_be_empty=True),
            Column("year", kinds.YEAR, True),
            Column("pcc", kinds.PRODCOM_CODE),
            Column("cn", kinds.Kind(pa.string(), codes.tariff_code)),
        ),
        one_of=(("pcc", "cn"),),
        rules=(
            Rule("true", "the latest weight of each code serves all years.", "latest_weight_used"),
        ),
        relation="user_factors",
        select="""
            select file, min(row_number) as row_number, pcc as prodcom_code, cn[:6] as hs_code,
                'p/st' as unit, median(kg_per_piece) as kg_per_unit
            from (
                from rows where kg_per_piece > 0
                qualify year = max(year) over (partition by pcc, cn)
            )
            group by file, pcc, cn[:6]
        """,
        is_published=True,
    ),
]
