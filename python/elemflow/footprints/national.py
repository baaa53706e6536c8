"""A country's own accounts, checked, without re-exports, and product by product."""

from dataclasses import dataclass
from difflib import get_close_matches

import numpy as np
import pandas as pd

from elemflow.errors import InputError
from elemflow.footprints.system import Floats, Note, list_labels, ratio

_MATRICES = ("supply", "use", "final_demand", "value_added", "imports", "exports", "re_exports")
_ORIGINS = ("domestic", "imported")
_TOO_MANY = "re-exports exceed imports or exports, which must both include them"
DISCREPANCY = "Statistical discrepancy"
# Published tables are rounded. A gap may be this share of its own row or column, or, for the
# small ones, this share of the whole table.
_GAP_OF_LINE, _GAP_OF_TABLE = 0.01, 1e-5
# Shares of an amount: what floating point loses, and what is worth a note.
_ROUNDING, _NOTABLE = 1e-10, 1e-5


@dataclass(frozen=True)
class NationalTable:
    """A balanced input-output table of one region. Its users are its products, then its categories.

    Attributes:
        use: Products by users, from all origins.
        by_origin: The domestic and the imported part of `use`, if they are known.
        imports: By product, without re-exports; so are `exports`.
        suppliers: Products by partners, as shares of imports. A row of zeros is unknown.
        customers: The same for exports.
        extensions: Stressors by products; `direct` by categories. Only the stressors given.
    """

    region: str
    products: pd.Index
    categories: pd.Index
    output: Floats
    use: Floats
    by_origin: tuple[Floats, Floats] | None
    imports: Floats
    exports: Floats
    suppliers: pd.DataFrame
    customers: pd.DataFrame
    extensions: pd.DataFrame
    direct: pd.DataFrame
    notes: tuple[Note, ...]


def national_table(
    region: str, accounts: pd.DataFrame, trade: pd.DataFrame, stressors: pd.DataFrame
) -> NationalTable:
    """Build a region's table from long rows, as described in docs/footprints.md.

    A supply-use table becomes product by product under the industry-technology assumption.

    Args:
        region: The region's code in the multi-regional table.
        accounts: `matrix, product, activity, origin, amount`.
        trade: `flow, product, partner, amount`.
        stressors: `stressor, activity, amount`.
    """
    checks = _Checks(region, accounts)
    rows = {name: accounts[accounts["matrix"] == name] for name in _MATRICES}
    products, industries, categories = _axes(region, rows)
    users = industries.append(categories)
    refuse_unknown(trade, "product", products, "a product of the national table")
    refuse_unknown(stressors, "activity", users, "an activity of the national table")

    used = pd.concat([rows["use"], rows["final_demand"]])
    use = _matrix(used, "product", products, "activity", users)
    by_origin = _by_origin(used, products, users)
    imports, exports, re_exports = (
        _trade_totals(rows[f"{flow}s"], trade[trade["flow"] == flow], products)
        for flow in ("import", "export", "re_export")
    )
    if len(rows["supply"]):
        supply = _matrix(rows["supply"], "product", products, "activity", industries)
    else:
        supply = np.diag(_snap(use.sum(axis=1) + exports - imports, imports + exports))
    output, turnover = supply.sum(axis=1), supply.sum(axis=0)

    checks.refuse(output < 0, products, "imports exceed all uses, so that output is negative")
    checks.refuse(re_exports > np.minimum(imports, exports).clip(0), products, _TOO_MANY)
    inputs = use[:, : len(industries)]
    checks.refuse((turnover <= 0) & inputs.any(axis=0), industries, "inputs stand without output")
    if len(rows["value_added"]):
        value_added = _vector(rows["value_added"], "activity", industries)
        inputs_paid = inputs.sum(axis=0) + value_added
        checks.gap(industries, ("output", turnover), ("inputs and value added", inputs_paid))
    gap = checks.gap(
        products, ("output and imports", output + imports), ("uses", use.sum(axis=1) + exports)
    )

    if by_origin is None:
        # Exports beyond what is made or drawn from stocks can only be re-exports.
        implied = np.minimum(exports - output + use.clip(max=0).sum(axis=1), imports)
    else:
        implied = np.minimum(imports - by_origin[1].sum(axis=1), exports)
    implied = _snap((implied - re_exports).clip(0), imports)
    checks.note(
        products,
        _snap(implied, imports, _NOTABLE),
        "re_exports_inferred",
        "taken out as re-exports",
    )
    imports, exports = (_snap(flow - re_exports - implied, flow) for flow in (imports, exports))

    import_gap = np.zeros(len(products))
    if by_origin is not None:
        import_gap = checks.gap(
            products, ("imports for use at home", imports), ("imported uses", by_origin[1].sum(1))
        )
    given = pd.Index(stressors["stressor"].unique())
    emitted = _matrix(stressors, "stressor", given, "activity", users)
    # An industry without output keeps its stressors: in a supply-use table, spread over all.
    idle = np.eye(len(products)) if rows["supply"].empty else ratio(output, output.sum())
    to_products = np.where(turnover[:, None] > 0, ratio(supply, turnover).T, idle)
    has_gap = bool(gap.any() or import_gap.any())
    final = categories.append(pd.Index([DISCREPANCY] * has_gap))

    def by_product(cells: Floats, discrepancy: Floats) -> Floats:
        left, right = np.hsplit(cells, [len(industries)])
        return np.hstack([left @ to_products, right, *[discrepancy[:, None]] * has_gap])

    if by_origin is not None:
        by_origin = by_product(by_origin[0], gap - import_gap), by_product(by_origin[1], import_gap)
    extensions, direct = np.hsplit(by_product(emitted, np.zeros(len(given))), [len(products)])
    return NationalTable(
        region=region,
        products=products,
        categories=final,
        output=output,
        use=by_product(use, gap),
        by_origin=by_origin,
        imports=imports,
        exports=exports,
        suppliers=_partner_shares(trade, "import", products),
        customers=_partner_shares(trade, "export", products),
        extensions=_of_given(extensions, given, products, stressors, industries),
        direct=_of_given(direct, given, final, stressors, categories),
        notes=tuple(checks.notes),
    )


def refuse_unknown(rows: pd.DataFrame, column: str, known: pd.Index, what: str) -> None:
    """Raise an error for the first row whose `column` is not among `known`."""
    unknown = rows[~rows[column].isin(known)]
    if len(unknown):
        value = unknown[column].iloc[0]
        close = get_close_matches(str(value), [str(name) for name in known], n=3)
        hint = f"Did you mean {list_labels(pd.Index(close))}?"
        raise InputError(
            f"{place_of(unknown)}{column} '{value}' is not {what}. "
            + (hint if close else f"Use one of {list_labels(known)}.")
        )


def place_of(rows: pd.DataFrame) -> str:
    """Return the start of a message about the first of `rows`, if they come from a file."""
    if "file" not in rows:
        return ""
    return f"{rows['file'].iloc[0]}, row {rows['row_number'].iloc[0]}: "


class _Checks:
    """Refuses what does not add up, and notes what rounding explains."""

    def __init__(self, region: str, accounts: pd.DataFrame) -> None:
        refuse_unknown(accounts, "matrix", pd.Index(_MATRICES), "a part of national accounts")
        files = f" ({', '.join(accounts['file'].unique())})" if "file" in accounts else ""
        self.subject = f"The national table of {region}{files}"
        self.region = region
        self.notes: list[Note] = []

    def refuse(self, is_bad: np.ndarray, labels: pd.Index, cause: str) -> None:
        if is_bad.any():
            raise InputError(
                f"{self.subject}: for {list_labels(labels[is_bad])}, {cause}. Correct these rows."
            )

    def gap(self, labels: pd.Index, left: tuple[str, Floats], right: tuple[str, Floats]) -> Floats:
        size = np.maximum(np.abs(left[1]), np.abs(right[1]))
        gap = _snap(left[1] - right[1], size)
        is_bad = np.abs(gap) > np.maximum(_GAP_OF_LINE * size, _GAP_OF_TABLE * size.sum())
        if is_bad.any():
            at = int(np.argmax(is_bad))
            raise InputError(
                f"{self.subject} does not balance for {list_labels(labels[is_bad])}. For "
                f"'{labels[at]}' it has {left[1][at]:.10g} of {left[0]}, but {right[1][at]:.10g} "
                f"of {right[0]}. Look for missing rows, and give all amounts at basic prices."
            )
        text = f"more of {left[0]} than of {right[0]}"
        self.note(labels, _snap(gap, size, _NOTABLE), "national_table_gap", text)
        return gap

    def note(self, labels: pd.Index, amounts: Floats, issue: str, text: str) -> None:
        self.notes += [
            Note(self.region, labels[at], issue, f"{amounts[at]:.6g} {text}.")
            for at in np.flatnonzero(amounts).tolist()
        ]


def _axes(region: str, rows: dict[str, pd.DataFrame]) -> tuple[pd.Index, pd.Index, pd.Index]:
    """Return products, industries and categories, each in the order of first mention."""
    for name, part in rows.items():
        needs = [] if name == "value_added" else ["product"]
        needs += [] if name.endswith("ports") else ["activity"]
        for column in needs:
            if len(empty := part[part[column].isna()]):
                raise InputError(f"{place_of(empty)}a row of {name} needs its {column}. Add it.")
    if rows["final_demand"].empty:
        raise InputError(f"The national table of {region} has no final_demand rows. Add them.")
    named = pd.concat([part for name, part in rows.items() if name != "value_added"])
    products = pd.Index(named["product"].unique())
    categories = pd.Index(rows["final_demand"]["activity"].unique())
    buyers = pd.concat([rows["use"], rows["value_added"]])
    if len(rows["supply"]):
        industries = pd.Index(rows["supply"]["activity"].unique())
        refuse_unknown(buyers, "activity", industries, "an industry of the supply table")
    else:
        industries = products
        if len(others := buyers[~buyers["activity"].isin(products)]):
            raise InputError(
                f"{place_of(others)}the two axes of the table have different labels: "
                f"'{others['activity'].iloc[0]}' is no product. Without supply rows the table is "
                "read as an input-output table; if it is a use table, add its supply rows."
            )
    if len(both := rows["final_demand"][rows["final_demand"]["activity"].isin(industries)]):
        raise InputError(
            f"{place_of(both)}'{both['activity'].iloc[0]}' is both an industry and a category of "
            "final demand. Rename one."
        )
    return products, industries, categories


def _by_origin(
    used: pd.DataFrame, products: pd.Index, users: pd.Index
) -> tuple[Floats, Floats] | None:
    if "origin" not in used or used["origin"].isna().all():
        return None
    if len(unstated := used[used["origin"].isna()]):
        raise InputError(
            f"{place_of(unstated)}origin is empty, but other rows of use state theirs. "
            "Give domestic or imported in all of them, or in none."
        )
    refuse_unknown(used, "origin", pd.Index(_ORIGINS), "known")
    domestic, imported = (
        _matrix(used[used["origin"] == origin], "product", products, "activity", users)
        for origin in _ORIGINS
    )
    return domestic, imported


def _trade_totals(totals: pd.DataFrame, by_partner: pd.DataFrame, products: pd.Index) -> Floats:
    others = by_partner[~by_partner["product"].isin(totals["product"])]
    return _vector(totals, "product", products) + _vector(others, "product", products)


def _partner_shares(trade: pd.DataFrame, flow: str, products: pd.Index) -> pd.DataFrame:
    partners = pd.Index(trade["partner"].unique())
    amounts, re_exports = (
        _matrix(trade[trade["flow"] == name], "product", products, "partner", partners)
        for name in (flow, "re_export")
    )
    if flow == "export":
        amounts = amounts - np.minimum(re_exports, amounts.clip(0))
    return pd.DataFrame(ratio(amounts, amounts.sum(axis=1)[:, None]), products, partners)


def _of_given(
    cells: Floats, given: pd.Index, columns: pd.Index, rows: pd.DataFrame, activities: pd.Index
) -> pd.DataFrame:
    """Keep the stressors that have a row for any of `activities`; the others are unknown."""
    is_given = given.isin(rows.loc[rows["activity"].isin(activities), "stressor"])
    return pd.DataFrame(cells[is_given], given[is_given], columns)


def _matrix(rows: pd.DataFrame, row: str, index: pd.Index, column: str, labels: pd.Index) -> Floats:
    cells = np.zeros((len(index), len(labels)))
    at = index.get_indexer(pd.Index(rows[row])), labels.get_indexer(pd.Index(rows[column]))
    np.add.at(cells, at, rows["amount"].to_numpy(float))
    return cells


def _vector(rows: pd.DataFrame, column: str, index: pd.Index) -> Floats:
    return rows.groupby(column)["amount"].sum().reindex(index, fill_value=0).to_numpy(float)


def _snap(values: Floats, size: Floats, share: float = _ROUNDING) -> Floats:
    """Make zero what is only the rounding of a difference between amounts of this size."""
    return np.where(np.abs(values) <= share * np.abs(size), 0.0, values)
