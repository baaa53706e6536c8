"""Hide a fifth of a country's published production figures, and see how well they come back.

DATA_DIR holds one country and year, with Prodcom as one row per code (PRCCODE, PRODQNT, PRODVAL).
"""

import argparse
import shutil
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd

from elemflow.build.runner import run_build

FOLDS, SEED = 5, 1
# A product is judged if the hidden codes hold at least this share of its production.
LEAST_HIDDEN_SHARE = 0.9
PUBLISHED_PARTS = """
    select prodcom_code, product_code, sum(production.tonnes * share) as tonnes
    from production_by_prodcom_code as production
    inner join prodcom_hs_shares using (country, year, prodcom_code)
    inner join products using (hs_code)
    where origin = 'published' and verdict is null and stage != 'ore'
    group by all
"""


def build(data: Path, output: Path, method: str) -> pd.DataFrame:
    """Tonnes of each product that holds an element, as observed and as balanced."""
    variables = {"data_dir": data, "output_dir": output, "method": method}
    with duckdb.connect(run_build(variables).result, read_only=True) as result:
        return (
            result.sql("""
                with flows as (
                    select product_code, 'observed_' || flow_type as kind, tonnes from observations
                    union all
                    select product_code, 'balanced_' || flow_type, tonnes from mass_flows
                    union all
                    select product_code, 'copper_fraction', mass_fraction from compositions
                    where element = 'Cu'
                )
                select amounts.*, exiobase_code
                from (pivot flows on kind using sum(tonnes)) as amounts
                inner join products using (product_code)
                where hs_code is not null
            """)
            .df()
            .set_index(["product_code", "exiobase_code"])
            .fillna(0)
            .reset_index("exiobase_code")
        )


def hide(data: Path, copy: Path, codes: pd.Index) -> None:
    shutil.rmtree(copy, ignore_errors=True)
    shutil.copytree(data, copy, copy_function=shutil.copyfile)
    (path,) = [path for path in copy.glob("prodcom/**/*.csv") if b"PRODQNT" in path.read_bytes()]
    table = pd.read_csv(path, dtype=str, keep_default_na=False, encoding="utf-8-sig")
    table.loc[table["PRCCODE"].str.zfill(8).isin(codes), ["PRODQNT", "PRODVAL"]] = ":"
    table.to_csv(path, index=False)


def export_share_rule(known: pd.DataFrame, wanted: pd.DataFrame) -> pd.Series:
    """The paper's rule is exports × EU production ÷ EU exports.

    The data has no EU totals, so that ratio is taken from the country's other published products
    in the same EXIOBASE product.
    """
    sums = known.groupby("exiobase_code")[["observed_production", "observed_export"]].sum()
    ratio = sums["observed_production"] / sums["observed_export"]
    return wanted["observed_export"] * wanted["exiobase_code"].map(ratio).fillna(1)


def print_errors(truth: pd.DataFrame, estimates: pd.DataFrame) -> None:
    print(f"{len(truth)} products\n")
    print(
        "| Estimate | Median factor off | Within a factor of 2 | Σ abs. error ÷ Σ truth, in copper"
        " | Σ estimate ÷ Σ truth, in copper |\n|---|---:|---:|---:|---:|"
    )
    tonnes, copper = truth["observed_production"], truth["copper_fraction"]
    for name, estimate in estimates.items():
        factor = np.maximum(estimate / tonnes, tonnes / estimate)
        error = (estimate - tonnes).abs() @ copper / (tonnes @ copper)
        total = estimate @ copper / (tonnes @ copper)
        figures = f"{factor.median():.1f} | {(factor <= 2).mean():.0%} | {error:.0%} | {total:.2f}"
        print(f"| {name} | {figures} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data_dir", type=Path)
    parser.add_argument("folder", type=Path, help="for the changed data and the builds")
    parser.add_argument(
        "--folds", type=int, default=FOLDS, help="how many of the fifths to hide, each in turn"
    )
    arguments = parser.parse_args()
    data, output = arguments.folder / "data", arguments.folder / "output"
    hide(arguments.data_dir, data, pd.Index([]))
    truth = build(data, output, "conserving")
    with duckdb.connect(output / "work" / "build.duckdb", read_only=True) as work:
        parts = work.sql(PUBLISHED_PARTS).df()
        published = work.sql(
            "select prodcom_code from production_by_prodcom_code where origin = 'published'"
        ).df()
    codes = np.random.default_rng(SEED).permutation(sorted(published["prodcom_code"]))

    def mostly_in(some: pd.DataFrame) -> pd.DataFrame:
        tonnes = some.groupby("product_code")["tonnes"].sum().reindex(truth.index)
        return truth[(tonnes > 0) & (tonnes >= LEAST_HIDDEN_SHARE * truth["observed_production"])]

    folds = []
    for fold in range(min(arguments.folds, FOLDS)):
        hidden = pd.Index(codes[fold::FOLDS])
        is_hidden = parts["prodcom_code"].isin(hidden)
        wanted = mostly_in(parts[is_hidden])
        hide(arguments.data_dir, data, hidden)
        conserving, proportional = (build(data, output, m) for m in ("conserving", "proportional"))
        estimates = {
            "The paper's export-share rule": export_share_rule(
                mostly_in(parts[~is_hidden]), wanted
            ),
            "Production equals exports (`observations`)": conserving["observed_production"],
            "Balanced by `conserving`": conserving["balanced_production"],
            "Balanced by `proportional`": proportional["balanced_production"],
        }
        folds.append(pd.DataFrame(estimates).reindex(wanted.index).fillna(0))
    recovered = pd.concat(folds)
    print_errors(truth.loc[recovered.index], recovered)


if __name__ == "__main__":
    main()
