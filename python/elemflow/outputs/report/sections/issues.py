"""What was dropped, estimated or doubted."""

from elemflow.outputs.report.blocks import Column, Section, Table
from elemflow.outputs.report.labels import position, words

_GRAVITIES = ("grave", "notable", "minor")

_OF_ELEMENT = Table(
    title="The issues that touch the most {element}",
    sql=f"""
        with contents as (
            select * from compositions join products using (product_code, hs_code)
            qualify rank() over (
                partition by product_code, element order by country is not null, year is not null
            ) = 1
        ),
        -- An issue's tonnes are of a traded good, of a product of the tables, or of an element.
        fractions as (
            select hs_code as code, element, min(product_name) as name,
                avg(gross_mass_fraction) as fraction
            from contents group by all
            union all
            select product_code, element, min(product_name), avg(mass_fraction)
            from contents group by all
            union all
            select element, element, null, 1 from elements
        )
        select
            country, year, element, {words("issue")} as issue, detail as finding,
            if(name is null, null, right(code, 6) || ' ' || name) as product,
            tonnes * fraction as tonnes
        from data_issues join fractions using (code)
        -- That issue's tonnes are the rock around the metal.
        where fraction > 0 and data_issues.issue != 'ore_as_metal'
    """,
    columns=(
        Column("issue", "Issue", "code"),
        Column("product", "Product"),
        Column("finding", "Finding", "finding"),
        Column("tonnes", "Mass", "tonnes"),
    ),
    top=50,
    row_budget=20_000,
    largest="tonnes",
    offers_choices=False,
    caption="Mass of {element} in the goods concerned. Findings on a Prodcom code or a whole file "
    "are in the next table.",
)
_BY_KIND = Table(
    title="All issues, by kind",
    sql=f"""
        select
            country, year, {words("kinds.gravity")} as gravity,
            coalesce(meaning, {words("issue")}) as meaning, remedy, count(*)::double as findings,
            sum(tonnes) as tonnes,
            first(concat_ws(': ', code, detail) order by tonnes desc nulls last, code, detail)
                as finding,
            issue, {position("kinds.gravity", _GRAVITIES)} as gravity_order
        from data_issues left join issue_kinds as kinds using (issue)
        group by country, year, issue, kinds.gravity, kinds.meaning, remedy
        order by gravity_order, sum(data_issues.tonnes) desc nulls last, country, year, issue
    """,
    columns=(
        Column("gravity", "Gravity", "code"),
        Column("meaning", "Issue", "finding"),
        Column("finding", "Largest finding", "finding"),
        Column("remedy", "Remedy", "finding"),
        Column("findings", "Findings", "count"),
        Column("tonnes", "Mass", "mass"),
    ),
    offers_choices=False,
    caption="A grave issue puts a headline figure in doubt, a notable one single figures, and a "
    "minor one is routine. The mass is of all the goods concerned, whatever they contain. The "
    "table data_issues holds every finding.",
)

SECTION = Section(title="Data issues", order=95, rests_on="trade", blocks=(_OF_ELEMENT, _BY_KIND))
