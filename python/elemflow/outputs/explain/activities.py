"""What an industry or a final user takes in of an element, and what becomes of it."""

from collections.abc import Iterator

from elemflow.errors import InputError
from elemflow.outputs.explain import layout
from elemflow.outputs.explain.layout import line, section, tonnes
from elemflow.outputs.explain.products import USES, starting_shares
from elemflow.outputs.explain.subject import OWN, Subject
from elemflow.outputs.text import aligned, percent, rounded, shortened

FINAL_USERS = {"households": "f_hous", "government": "f_gove", "investment": "i_gfcf"}


def explain_activity(subject: Subject, activity: str) -> Iterator[str]:
    code, name = _find(subject, activity)
    flows = subject.rows(
        f"""
        select flow_type, account, coalesce(hs_code, product_code) as code, product_name,
            sum(tonnes) as tonnes
        from element_flows left join products using (product_code)
        where {OWN} and activity_code = $code group by all order by tonnes desc, code
        """,
        code=code,
    )
    bought = [row for row in flows if row.flow_type in USES]
    made, withdrawn = (
        [(row.code, row.product_name, row.tonnes) for row in flows if row.flow_type == flow_type]
        for flow_type in ("production", "inventory_withdrawal")
    )
    balance = [("In", "products used", rounded(sum(row.tonnes for row in bought)))]
    balance += [("In", x.account, rounded(x.tonnes)) for x in flows if x.flow_type == "extraction"]
    balance += [("Out", "products made", rounded(sum(part[2] for part in made)))]
    if withdrawn:
        balance += [("Out", "products withdrawn", rounded(sum(part[2] for part in withdrawn)))]
    balance += [("Out", x.account, rounded(x.tonnes)) for x in flows if x.flow_type == "outflow"]
    yield line(f"{subject}: {code}, {name}, uses {tonnes(sum(row.tonnes for row in bought))}")
    yield section("Balance in tonnes", aligned(balance, labels=2))

    used = dict(
        subject.rows(
            f"""
            select coalesce(hs_code, product_code) as code, sum(tonnes) as tonnes
            from element_flows join products using (product_code)
            where {OWN} and flow_type in $flows group by all
            """,
            flows=list(USES),
        )
    )
    header = ("HS code", "", "Source of share", "All use", "Start", "Balanced", "Tonnes")
    table: list[tuple[str, ...]] = [header]
    for row in bought[: subject.top]:
        start = next(
            (x for x in starting_shares(subject, row.code) if x.activity_code == code), None
        )
        source = f"{start.source}{' + table' * bool(start.table_row)}" if start else "-"
        shares = map(percent, (start and start.share, row.tonnes / (used[row.code] or 1)))
        name = shortened(row.product_name, 32)
        table.append(
            (row.code, name, source, rounded(used[row.code]), *shares, rounded(row.tonnes))
        )
    if rest := bought[subject.top :]:
        table.append(("", f"{len(rest):,} more", *[""] * 4, rounded(sum(x.tonnes for x in rest))))
    if bought:
        yield section("Products used: all use in the country x its share", aligned(table, labels=3))
    for title, parts in (("Products made", made), ("Products withdrawn", withdrawn)):
        if parts:
            yield section(title, layout.largest_parts("HS code", parts, subject.top))
    if bought:
        yield f"Next: --hs-code {bought[0].code} --flow use"


def _find(subject: Subject, activity: str) -> tuple[str, str]:
    """By its code or whole name, or else by a part of its name."""
    if not subject.has_detail:
        raise InputError(
            f"This result has no industries for {subject}. Build with production statistics."
        )
    asked = activity.strip().lower()
    found = subject.rows(
        """
        select activity_code, activity_name,
            $asked in (lower(activity_code), split_part(lower(activity_name), ' (', 1)) as is_exact
        from activities
        where is_exact or contains(lower(activity_name), $asked)
        qualify is_exact = max(is_exact) over () order by activity_code
        """,
        asked=FINAL_USERS.get(asked, asked),
    )
    if len(found) == 1:
        return found[0].activity_code, found[0].activity_name
    listed = "".join(
        f"\n  {row.activity_code}  {row.activity_name}" for row in found[: subject.top]
    )
    raise InputError(
        f"{'Several activities match' if found else 'No activity matches'} {activity!r}. Give a "
        f"code of the table `activities`, such as A_CONS.{listed}"
    )
