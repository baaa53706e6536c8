"""Tables in indicators/: output of mines and refineries, and governance scores."""

import pyarrow as pa

from elemflow.inputs import kinds
from elemflow.inputs.commodities import commodity, tonnes_per_unit
from elemflow.inputs.countries import AGGREGATE, Countries, name_key
from elemflow.inputs.tables import Column, Rule, Table

REST_OF_WORLD = ("other", "others", "othercountries", "restofworld", "restoftheworld")
# Codes are surer than names, so they are read where a table has both.
COUNTRY_HEADERS = ("country_iso3", "iso", "country_code", "code", "country", "country_name")
COMMODITY = pa.struct(
    {
        "element": pa.string(),
        "stage": pa.string(),
        "element_share": pa.float64(),
        "gross_hs_code": pa.string(),
    }
)
PROCESS = kinds.choice("mine", "smelter", "primary_metal", "secondary_metal", "metal")
STAGE_OF_PROCESS = """case
    when process = 'mine' then 'ore' when process = 'smelter' then 'intermediate'
    when process is not null then 'refined'
end"""


def _producer(text: str, countries: Countries) -> str:
    return AGGREGATE if name_key(text) in REST_OF_WORLD else kinds.strict_country(text, countries)


LAYOUTS = [
    Table(
        name="mineral_production",
        source="indicators",
        title="Mine or refinery production",
        folders=("indicators",),
        columns=(
            Column(
                "commodity",
                kinds.Kind(COMMODITY, commodity),
                required=True,
                aliases=("element", "metal", "mineral"),
            ),
            Column("iso3", kinds.CountryKind(_producer), required=True, aliases=COUNTRY_HEADERS),
            Column("year", kinds.YEAR, required=True),
            Column("production", kinds.AMOUNT, aliases=("output", "quantity", "value")),
            Column("unit", kinds.Kind(pa.float64(), tonnes_per_unit)),
            Column("tonnes", kinds.TONNES, aliases=("production_tonnes",)),
            Column("stage", kinds.choice("ore", "intermediate", "refined", mine="ore")),
            Column("process", PROCESS),
        ),
        one_of=(("production", "tonnes"),),
        rules=(
            Rule(
                "production is not null and unit is null",
                "the production has no unit. Add a column unit, or name the column tonnes.",
            ),
            Rule(
                "tonnes is not null and production is null and unit != 1",
                "the unit contradicts the column tonnes. Name that column production.",
            ),
            Rule(f"stage != {STAGE_OF_PROCESS}", "stage and process disagree. Keep one."),
        ),
        relation="element_production",
        select=f"""
            select
                iso3 as country, year, commodity.element as element,
                coalesce(stage, {STAGE_OF_PROCESS}, commodity.stage) as stage, process,
                coalesce(production * unit, tonnes) * commodity.element_share as tonnes,
                commodity.gross_hs_code as gross_hs_code, file, row_number
            from rows
        """,
    ),
    Table(
        name="governance",
        source="indicators",
        title="Governance scores",
        folders=("indicators",),
        columns=(
            Column("iso3", kinds.COUNTRY_OR_NULL, True, COUNTRY_HEADERS, may_be_empty=True),
            Column("year", kinds.YEAR, required=True),
            Column(
                "estimate",
                kinds.NumberKind(
                    -4, 4, "is off the World Bank's scale. Give its estimate, about -2.5 to 2.5."
                ),
                required=True,
                aliases=("governance", "wgi"),
                may_be_empty=True,
            ),
        ),
    ),
]
