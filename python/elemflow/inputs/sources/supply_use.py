"""A country's own supply-use table, as a long table. It lands in the relations of EXIOBASE."""

import re

import pyarrow as pa

from elemflow.inputs.sources.trade import MASS_HEADERS
from elemflow.inputs.tables import Column, Rule, Table
from elemflow.inputs.values import kinds, units
from elemflow.inputs.values.numbers import CellError

FLOW_TYPE = kinds.choice(
    *("production", "intermediate_use", "final_use", "import", "export"),
    *("inventory_withdrawal", "extraction", "outflow"),
    supply="production",
    make="production",
    use="intermediate_use",
    final_demand="final_use",
    imports="import",
    exports="export",
)
ACCOUNT = kinds.choice("resources", "waste", "emissions", "stock_addition")
_TONNES_PER_UNIT = ", ".join(f"'{unit}': {factor}" for unit, factor in kinds.MASS_UNITS.items())
_FACTOR = f"map {{{_TONNES_PER_UNIT}}}[coalesce(unit, 't')]"
_CELLS = f"""(
    select * exclude (amount, unit),
        {_FACTOR} as factor,
        if(factor is null, unit, 'tonnes') as result_unit,
        coalesce(tonnes, amount * coalesce(factor, 1))
            * if(flow_type = 'inventory_withdrawal', -1, 1) as signed_amount,
        flow_type in ('final_use', 'inventory_withdrawal') as is_final,
        flow_type in ('extraction', 'outflow') as is_extension
    from rows
)"""

# Imports go to no user in particular: one final use buys them from abroad, and as much less at
# home. Only sums over origins are used, and those come out as stated.
_FLOWS = f"""
    with cells as (from {_CELLS} where not is_extension and signed_amount != 0),
    buyer as (select min(activity_code) as code from cells),
    parts as (
        select file, if(flow_type = 'production', 'supply', 'use') as matrix,
            country as product_region, product_code,
            if(flow_type = 'export', 'UNSPECIFIED', country) as activity_region,
            if(flow_type in ('import', 'export'), buyer.code, activity_code) as activity_code,
            if(flow_type = 'import', -signed_amount, signed_amount) as amount
        from cells, buyer
        union all
        select file, 'use', 'UNSPECIFIED', product_code, country, buyer.code, signed_amount
        from cells, buyer where flow_type = 'import'
    )
    from parts
"""


def _unit(text: str) -> str:
    """A mass in the spelling of MASS_UNITS. Other units, such as Meuro, stay as they are."""
    if re.search(r"\b(mt|tons?)\b", text.lower()) and not units.find_unit(text, kinds.MASS_UNITS):
        raise CellError("could be several units of mass. Use kg, t, kt or Mt.")
    return units.find_unit(text, kinds.MASS_UNITS) or text


LAYOUTS = [
    Table(
        name="user_supply_use",
        source="exiobase",
        title="National supply-use table",
        folders=("exiobase", "supply_use"),
        columns=(
            Column("country", kinds.COUNTRY, True, ("region",)),
            Column("year", kinds.YEAR, True),
            Column("flow_type", FLOW_TYPE, True, ("table", "matrix", "flow")),
            Column("product_code", kinds.CODE, True, ("product", "exiobase_code"), True),
            Column("activity_code", kinds.CODE, True, ("activity", "industry"), True),
            Column("tonnes", kinds.NumberKind(units=kinds.MASS_UNITS), units=MASS_HEADERS),
            Column("amount", kinds.NUMBER, aliases=("value", "quantity")),
            Column("unit", kinds.Kind(pa.string(), _unit)),
            Column("account", ACCOUNT),
            Column("product_name", kinds.TEXT),
            Column("activity_name", kinds.TEXT),
        ),
        one_of=(("tonnes", "amount"),),
        key=("country", "flow_type", "product_code", "activity_code", "account"),
        rules=(
            Rule("coalesce(tonnes, amount) is null", "it has no amount. Write 0 for no flow."),
            Rule(
                "amount is not null and unit is null",
                "the amount has no unit. Add a column `unit`, or name the column `tonnes`.",
            ),
            Rule(
                f"tonnes is not null and unit is not null and coalesce({_FACTOR}, 0) != 1",
                "the unit contradicts the column `tonnes`. Name that column `amount`.",
            ),
            Rule(
                "year != (select min(year) from rows)",
                "it is of another year than other rows. Keep the table of one base year.",
            ),
            Rule(
                "product_code is null and flow_type not in ('extraction', 'outflow')",
                "product_code is empty. Fill it in.",
            ),
            Rule(
                "activity_code is null and flow_type not in ('import', 'export')",
                "activity_code is empty. Name the industry or the final demand category.",
            ),
            Rule(
                """not coalesce(case flow_type
                    when 'extraction' then account in ('resources', 'waste')
                    when 'outflow' then account != 'resources'
                    else true end, false)""",
                "the account does not suit it. Extraction is of resources or waste; an outflow "
                "is to waste, emissions or stock_addition.",
            ),
            Rule(
                f"""product_code in (
                    select product_code from {_CELLS} where not is_extension
                    group by product_code having count(distinct result_unit) > 1)""",
                "its product is in several units that do not convert. Use one for each product.",
            ),
            Rule(
                "not starts_with(product_code, 'C_')",
                "the product has no EXIOBASE code, so HS codes reach it only through overrides.",
                "product_outside_exiobase",
            ),
        ),
        relation="exiobase_flows",
        select=_FLOWS,
        coverage="select country, null as year from rows",
        derived={
            "exiobase_tables": """
                select distinct file, 'national' as matrix, year as base_year from rows
            """,
            "exiobase_products": f"""
                select file, country as region, product_code, min(result_unit) as unit,
                    coalesce(min(product_name), product_code) as product_name
                from {_CELLS} where not is_extension group by file, country, product_code
            """,
            "exiobase_activities": f"""
                select file, country as region, activity_code,
                    coalesce(min(activity_name), activity_code) as activity_name,
                    if(bool_or(is_final or activity_code[:2] in ('F_', 'I_')),
                        'final_demand', 'industry') as activity_type
                from {_CELLS} where activity_code is not null
                    and flow_type not in ('import', 'export')
                group by file, country, activity_code
            """,
            "exiobase_extensions": f"""
                select file, country as region, activity_code, result_unit as unit,
                    coalesce(product_name, product_code, account) as stressor,
                    signed_amount as amount,
                    case account
                        when 'resources' then 'resource'
                        when 'waste' then if(flow_type = 'extraction', 'waste_use', 'waste_sup')
                        when 'emissions' then 'emiss'
                        else account
                    end as extension
                from {_CELLS} where is_extension and signed_amount != 0
            """,
        },
    )
]
