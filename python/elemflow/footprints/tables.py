"""Accounts as long tables, as they are published."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import sparse

from elemflow.footprints.accounts import Accounts
from elemflow.footprints.system import (
    Floats,
    Note,
    System,
    codes_of,
    grouping,
    list_labels,
    regions_of,
)

# Imports by final product need solves of their own. Beyond this much work, in solves times
# sectors squared, only the headline stressors get them.
MAX_SPLITTING_WORK = 1000 * 10_000**2
# Gaps below this share of a sector's output are the rounding of a published file.
_NOTABLE_GAP = 1e-6


def with_sums(system: System, parts: pd.DataFrame) -> System:
    """Add a stressor for each `summed_in` of `parts`: the sum of `stressor` times `factor`."""
    sums = pd.Index(parts["summed_in"].unique())
    at = sums.get_indexer(pd.Index(parts["summed_in"]))
    cells = (parts["factor"], (at, system.stressors.get_indexer(pd.Index(parts["stressor"]))))
    factors = sparse.csr_array(cells, shape=(len(sums), len(system.stressors)), dtype=float)
    return replace(
        system,
        stressors=system.stressors.append(sums),
        extensions=sparse.vstack([system.extensions, factors @ system.extensions], format="csr"),
        direct=sparse.vstack([system.direct, factors @ system.direct], format="csr"),
    )


def totals_table(accounts: Accounts) -> pd.DataFrame:
    """Return `account, stressor, region, amount` for every region, zeros included."""
    wide = pd.concat(accounts.totals(), names=["account", "stressor"])
    return pd.Series(wide.rename_axis(columns="region").stack(), name="amount").reset_index()


def by_origin(accounts: Accounts, region: str) -> pd.DataFrame:
    """Return a region's consumption-based account, as stressors by regions of origin."""
    regions = accounts.system.regions
    at = regions.get_loc(region)
    amounts = accounts.by_origin[:, at].copy()
    amounts[:, at] += accounts.direct[:, at] + accounts.without_output[:, at]
    return pd.DataFrame(amounts, accounts.system.stressors, regions)


def origin_tables(accounts: Accounts, regions: Sequence[str]) -> Iterator[pd.DataFrame]:
    """Yield `stressor, origin, amount, region` for each region."""
    for region in regions:
        wide = by_origin(accounts, region)
        yield _long(wide.to_numpy(), wide.index, origin=wide.columns).assign(region=region)


def product_tables(
    accounts: Accounts,
    regions: Sequence[str],
    headlines: Sequence[str],
    shares: pd.DataFrame | None = None,
) -> Iterator[pd.DataFrame]:
    """Yield `stressor, product_code, amount, region, account, part`; they sum to the totals.

    `shares` are sectors by products. By default a product is all sectors of one code.
    """
    system = accounts.system
    names = system.stressors
    if shares is None:
        codes = codes_of(system.sectors).unique()
        products = grouping(codes_of(system.sectors), codes)
    else:
        codes, products = shares.columns, sparse.csr_array(shares.to_numpy())
    work = len(regions) * min(len(names), len(codes)) * len(system.sectors) ** 2
    is_split = names.isin(headlines) | (work <= MAX_SPLITTING_WORK)
    imported = accounts.imported_by_product(regions, products, np.flatnonzero(is_split))
    imports = accounts.totals()["imports"]

    def by_maker(weights: Floats) -> Floats:
        return np.asarray((system.extensions @ (products * weights[:, None])).toarray())

    for region, split in zip(regions, imported, strict=True):
        at = system.regions.get_loc(region)
        is_own = np.asarray(regions_of(system.sectors) == region, dtype=float)
        idle, unallocated = by_maker(is_own * ~accounts.is_active), accounts.unallocated[:, at]
        abroad = np.zeros((len(names), len(codes)))
        abroad[is_split] = split
        rest = imports[region].to_numpy() - abroad.sum(axis=1)
        parts = {
            ("production", "product"): by_maker(is_own * accounts.is_active),
            ("production", "without_output"): idle,
            ("production", "direct"): accounts.direct[:, at],
            ("consumption", "product"): accounts.by_product(region, products),
            ("consumption", "without_output"): idle,
            ("consumption", "direct"): accounts.direct[:, at],
            ("consumption", "unallocated"): accounts.multipliers @ unallocated,
            ("imports", "product"): abroad,
            ("imports", "unallocated"): rest * is_split * unallocated.any(),
            ("imports", "not_split"): rest * ~is_split,
            ("exports", "product"): by_maker(is_own * accounts.exported_share),
        }
        yield pd.concat(
            _long(
                amounts.reshape(len(names), -1),
                names,
                product_code=codes if amounts.ndim == 2 else pd.Index([None], dtype=codes.dtype),
            ).assign(region=region, account=account, part=part)
            for (account, part), amounts in parts.items()
        )


def account_notes(accounts: Accounts) -> list[Note]:
    """Say, region by region, which sectors are outside the supply chains or do not balance."""
    system = accounts.system
    has_stressors = abs(system.extensions).sum(axis=0) > 0
    is_idle = ~accounts.is_active
    kinds = {
        "stressors_without_output": (
            is_idle & has_stressors,
            "have stressors but no usable output. These count as the region's own consumption.",
        ),
        "sector_set_aside": (
            is_idle & (system.output != 0),
            "have a negative output, or a tiny one that they use up. They are in no supply chain.",
        ),
        "output_not_delivered": (
            ~is_idle & (np.abs(accounts.gap) > _NOTABLE_GAP * np.abs(system.output)),
            "do not deliver what they make. The gap counts as the region's own consumption.",
        ),
    }
    notes = []
    for issue, (is_concerned, text) in kinds.items():
        sectors = system.sectors[is_concerned]
        for region in regions_of(sectors).unique():
            codes = codes_of(sectors)[regions_of(sectors) == region]
            notes.append(Note(region, None, issue, f"{list_labels(codes)} {text}"))
    return notes


def _long(amounts: Floats, stressors: pd.Index, **axis: pd.Index) -> pd.DataFrame:
    ((name, labels),) = axis.items()
    rows, columns = np.nonzero(amounts)
    return pd.DataFrame(
        {"stressor": stressors[rows], name: labels[columns], "amount": amounts[rows, columns]}
    )
