"""Many separate worlds in one data folder, observed with the errors that elemflow states.

Every standard deviation is read from the seeds. None is chosen here.
"""

import dataclasses
from collections.abc import Sequence
from pathlib import Path
from string import ascii_uppercase

import numpy as np
import pandas as pd
from scipy.special import ndtri

from made_up.catalogue import CONTENTS, COUNTRIES, GOODS
from made_up.economy import Array, Economy, make_economy
from made_up.noise import Noise
from made_up.parts import write_csv, write_parts

YEAR = 2018
# ISO 3166 leaves these codes to its users. XI, XK, XS and XU are in common use.
_FREE_CODES = [f"X{letter}" for letter in ascii_uppercase if letter not in "IKSU"] + [
    f"Q{letter}" for letter in "MNOPQRSTVWXYZ"
]
_REPORTERS = int(COUNTRIES["reports_production"].sum())
MOST_WORLDS = len(_FREE_CODES) // _REPORTERS
# Where a range starts at 0, it is read as starting at a twentieth of the value.
_LEAST_LOW_SHARE = 0.05
_FACTOR_SCORE = 2

_SEEDS = Path(__file__).parents[2] / "seeds"
_RELATIVE_SD = pd.read_csv(_SEEDS / "flows" / "uncertainties.csv", index_col=[0, 1])["relative_sd"]
_PARAMETERS = pd.read_csv(_SEEDS / "flows" / "method_parameters.csv", index_col=0)["value"]
_TABLE_SCORES = pd.read_csv(_SEEDS / "observations" / "exiobase_scores.csv", index_col=0)["score"]


def write_worlds(folder: Path, knows_contents: Sequence[bool], seed: int) -> Economy:
    """Write one world for each entry, and return the truth of them all.

    A world that knows its contents states them exactly. In the others the true contents are
    drawn from the shipped ranges, and the build has only the shipped figures.
    """
    if len(knows_contents) > MOST_WORLDS:
        raise ValueError(f"There are country codes for {MOST_WORLDS} worlds. Use another seed.")
    rng = np.random.default_rng(seed)
    worlds = [
        make_economy(
            _countries(number).assign(knows_contents=is_known),
            [YEAR],
            rng,
            CONTENTS if is_known else true_contents(rng),
        )
        for number, is_known in enumerate(knows_contents)
    ]
    truth = Economy(
        pd.concat(world.countries for world in worlds),
        (YEAR,),
        pd.concat((world.flows for world in worlds), ignore_index=True),
        pd.concat((world.trade for world in worlds), ignore_index=True),
    )
    seen = dataclasses.replace(
        truth, flows=_seen_production(truth, rng), trade=_seen_trade(truth, rng)
    )
    noise = Noise(
        trade_sd=0,
        production_sd=0,
        table_row_sd=float(_log_sd("table", _TABLE_SCORES["production"])),
        table_cell_sd=float(np.sqrt(np.log1p(_PARAMETERS["pattern_sd"] ** 2))),
    )
    write_parts(folder, seen, seed, noise, only=("baci", "exiobase", "note", "prodcom"))
    _write_factors(folder)
    _write_known_contents(folder, truth.countries)
    return truth


def _countries(world: int) -> pd.DataFrame:
    """The sample's countries under new codes. Only those that report production are regions."""
    countries = COUNTRIES.assign(
        name=COUNTRIES["name"] + f" {world + 1}",
        baci_code=COUNTRIES["baci_code"] + 1000 + 10 * world,
        iso2=None,
    )
    countries.loc[countries["reports_production"], "iso2"] = _FREE_CODES[
        _REPORTERS * world : _REPORTERS * (world + 1)
    ]
    codes = [f"X{ascii_uppercase[world]}{code[-1]}" for code in countries.index]
    countries = countries.assign(region=countries["iso2"].fillna("WA"))
    return countries.set_axis(pd.Index(codes, name="country"))


def _log_sd(source: str, score: Array | float) -> Array:
    stated = _RELATIVE_SD[source]
    return np.asarray(np.sqrt(np.log1p(np.interp(score, stated.index, stated) ** 2)))


def _one_per(group: pd.Series, rng: np.random.Generator) -> Array:
    """A standard normal for each row, equal within a group."""
    position, groups = pd.factorize(group)
    return rng.normal(size=len(groups))[position]


def _partly_shared(own: Array, sources: list[pd.Series], rng: np.random.Generator) -> Array:
    """Standard normals of which the stated share of the variance is common to a source."""
    share = _PARAMETERS["shared_error_share"]
    common = sum(_one_per(source, rng) for source in sources)
    return np.asarray(np.sqrt(1 - share) * own + np.sqrt(share / len(sources)) * common)


def true_contents(rng: np.random.Generator) -> pd.DataFrame:
    """Each shipped range is a 90% interval, and the shipped figure its median."""
    stated = CONTENTS["mass_fraction"]
    row = _one_per(CONTENTS["element"] + CONTENTS["source_code"], rng)
    error = _partly_shared(row, [CONTENTS["element"]], rng)
    end = CONTENTS["high"].where(error > 0, np.maximum(CONTENTS["low"], _LEAST_LOW_SHARE * stated))
    fraction = stated * (end / stated) ** (np.abs(error) / ndtri(0.95))
    total = fraction.groupby(CONTENTS["hs_code"]).transform("sum")
    return CONTENTS.assign(mass_fraction=fraction / np.maximum(total, 1))


def _seen_trade(truth: Economy, rng: np.random.Generator) -> pd.DataFrame:
    """A flow's score is its two reporters' unreliability, in fifths of the worst."""
    trade, unreliability = truth.trade, truth.countries["unreliability"]
    joint = np.sqrt(trade["exporter"].map(unreliability) * trade["importer"].map(unreliability))
    score = np.ceil((5 * joint / unreliability.max()).round(9)).to_numpy()
    own = rng.normal(size=len(trade))
    error = _log_sd("trade", score) * _partly_shared(
        own, [trade["exporter"], trade["importer"]], rng
    )
    return trade.assign(tonnes=trade["tonnes"] * np.exp(error * (trade["year"] == YEAR)))


def _seen_production(truth: Economy, rng: np.random.Generator) -> pd.DataFrame:
    """A figure in kilograms has score 1. One in pieces has the score of its factor."""
    flows = truth.flows
    is_counted = flows["hs_code"].map(GOODS["unit"]).isin(["p/st", "m2"])
    own = rng.normal(size=len(flows))
    error = np.where(
        is_counted,
        _log_sd("production", _FACTOR_SCORE) * own,
        _log_sd("production", 1) * _partly_shared(own, [flows["country"]], rng),
    )
    is_seen = (flows["flow_type"] == "production") & (flows["year"] == YEAR)
    return flows.assign(tonnes=flows["tonnes"] * np.exp(error * is_seen))


def _write_factors(folder: Path) -> None:
    counted = GOODS[GOODS["unit"].isin(["p/st", "m2"])]
    factors = counted[["prodcom_code", "unit", "kg_per_unit"]].assign(score=_FACTOR_SCORE)
    write_csv(factors, folder / "factors" / "piece_weights.csv")


def _write_known_contents(folder: Path, countries: pd.DataFrame) -> None:
    makers = pd.DataFrame({"country": countries.index[countries["knows_contents"]]})
    if len(makers):
        exact = CONTENTS["mass_fraction"]
        rows = CONTENTS.drop(columns="source_code").assign(low=exact, high=exact, score=1)
        write_csv(rows.merge(makers, how="cross"), folder / "composition" / "known.csv")
