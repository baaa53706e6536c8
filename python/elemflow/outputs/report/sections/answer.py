"""The headline figures: how much comes in, enters and leaves use, and is recycled."""

from elemflow.outputs.report.blocks import Cards, Cautions, Lines, Section, Text
from elemflow.outputs.report.labels import MEASURES, STAGES, lookup, position, words

_MOST_CODES_NAMED = 8
_WIDE = """
    select * from (select country, year, element, measure, tonnes from headlines)
    pivot (any_value(tonnes) for measure in ('into_use', 'out_of_use', 'old_scrap'))
"""
_FEW_CODES = """(
    select year, code as element, detail from data_issues where issue = 'few_codes_in_trade'
)"""
# Every element has codes at these stages.
_GOODS = [STAGES[stage].lower() for stage in ("semi_finished", "component", "finished", "scrap")]

_COVERAGE = Cautions(
    sql=f"""
        with traded as (
            select distinct year, element, hs_code, lower({words("stage", STAGES)}) as stage
            from element_trade semi join {_FEW_CODES} using (year, element)
        ),
        named as (
            select
                *, if(length(hs_name) > 100, split_part(hs_name, ';', 1), hs_name) as short_name,
                concat_ws(' ', hs_code, '“' || short_name || '”') as name
            from traded left join (select hs_code, hs_name from hs_names) using (hs_code)
        ),
        covered as (
            select
                year, element, count(distinct hs_code) as codes, list(distinct stage) as stages,
                string_agg(distinct name, ', ' order by name) as names
            from named group by all
        )
        select year, element, if(codes > {_MOST_CODES_NAMED}, detail, concat(
            'The trade data holds ', lower(element_name), ' only in HS ', names, '.',
            ' Missing altogether: ' || nullif(array_to_string(
                list_filter({_GOODS}, lambda name: name not in stages), ', '
            ), '') || '.'
        )) as finding
        from covered join {_FEW_CODES} using (year, element) join elements using (element)
    """,
    template="{finding}",
)
# The largest finding of each grave kind that the sentence above does not cover.
_GRAVE = Cautions(
    sql=f"""
        select
            country, year, element,
            first(detail order by tonnes desc nulls last, detail) as finding
        from data_issues
        join issue_kinds as kinds using (issue)
        left join elements on code = element
        where kinds.gravity = 'grave' and issue != 'few_codes_in_trade'
            and not (issue = 'trade_chapters_missing' and year in (select year from {_FEW_CODES}))
        group by country, year, element, issue
        order by country, year, element, issue
    """,
    template="{finding}",
)
_CARDS = {
    "mine_extraction": ("Mined", "Taken from the ground"),
    "imports": ("Imported", "As raw material and in goods"),
    "exports": ("Exported", "As raw material and in goods"),
    "into_use": ("Entered use", "In goods, buildings and infrastructure"),
    "stock": ("In use", "At the end of the year"),
    "out_of_use": ("Left use", "Whether it was collected or not"),
    "old_scrap": ("Recovered", "As old scrap, for use at home or abroad"),
}
_TRENDS = ("imports", "exports", "into_use", "out_of_use")

SECTION = Section(
    title="Summary",
    order=10,
    blocks=(
        _COVERAGE,
        _GRAVE,
        Cards(
            sql=f"""
                select
                    country, year, element, tonnes as value, tonnes_low as low, tonnes_high as high,
                    {lookup("measure", {code: card[0] for code, card in _CARDS.items()})} as label,
                    if(
                        measure in ('imports', 'exports') and detail is not null,
                        'Only in the HS codes that the data has',
                        {lookup("measure", {code: card[1] for code, card in _CARDS.items()})}
                    ) as note
                from headlines left join {_FEW_CODES} using (year, element)
                where label is not null and tonnes is not null
                order by country, year, element, {position("measure", _CARDS)}
            """,
            row_budget=80_000,
        ),
        Text(
            sql=f"""
                select
                    country, year, element, into_use, out_of_use,
                    out_of_use - old_scrap as lost, old_scrap / out_of_use as rate
                from ({_WIDE}) where out_of_use > 0 and old_scrap is not null
            """,
            template="In {year}, {into_use:tonnes} of {element} entered use, and "
            "{out_of_use:tonnes} left it. Of what left, {rate:share} was recovered as scrap, and "
            "{lost:tonnes} was lost.",
        ),
        Lines(
            name="trend",
            title="{Element} over the years",
            sql=f"""
                select
                    country, element, year as x, {words("measure", MEASURES)} as series,
                    tonnes as value, tonnes_low as low, tonnes_high as high
                from headlines
                where measure in {_TRENDS} and tonnes is not null
                qualify count(distinct year) over (partition by country, element) > 2
                order by country, element, {position("measure", MEASURES)}, year
            """,
            row_budget=120_000,
        ),
    ),
)
