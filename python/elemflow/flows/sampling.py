"""Monte Carlo draws of a case's inputs.

A random number depends on its input's name and its draw alone. So a content that several countries
use has the same error in all of them, and no result depends on how the draws are shared out.
"""

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.special import ndtri

from elemflow.flows.case import Case, Figures
from elemflow.flows.equations import constraint_sd_tonnes
from elemflow.flows.vocabulary import Floats

_Z_95 = float(ndtri(0.95))
# A range that reaches down to zero is read as reaching a twentieth of the value.
_LEAST_LOW_SHARE = 0.05


def _normal(keys: np.ndarray, draw: int) -> Floats:
    """One standard normal for each 64-bit key, by mixing the key with the draw's number."""
    mixed = pd.util.hash_array(keys.ravel() ^ pd.util.hash_array(np.array([draw + 1], np.uint64)))
    return np.asarray(ndtri(((mixed >> np.uint64(11)) + 0.5) / 2.0**53)).reshape(keys.shape)


def _log_sd(relative_sd: Floats | float) -> Floats:
    return np.asarray(np.sqrt(np.log1p(np.square(relative_sd))))


def _keys(names: pd.Series) -> np.ndarray:
    return pd.util.hash_array(names.to_numpy(object))


def _error_sources(case: Case) -> pd.DataFrame:
    """For each part, each content and the loss rate: its own error and the one it shares."""
    parts, contents, shared = case.parts, case.contents, case.parameters["shared_error_share"]
    origin = parts["origin"].map(lambda origin: "" if origin == "ANY" else f" from {origin}")
    of_parts = pd.DataFrame(
        {
            "kind": parts["error_kind"],
            "own": parts["flow_type"] + " of " + parts["product_code"] + origin,
            "scope": f"{case.name} " + parts["basis"],
            "common": parts["error_source"],
            "shared": np.where(parts["error_kind"] == "conversion_factor", 1, shared),
        }
    )
    of_contents = pd.DataFrame(
        {
            "kind": "composition",
            "own": contents["source_row"],
            "scope": contents["element"],
            "common": contents["element"] + " contents: " + contents["source"].fillna("no source"),
            "shared": shared,
        }
    )
    of_losses = {
        "kind": "assumption",
        "own": "process loss",
        "scope": "",
        "common": "",
        "shared": 0,
    }
    return pd.concat([of_parts, of_contents, pd.DataFrame([of_losses])], ignore_index=True)


class Sampler:
    """`loadings` turns independent `inputs` into the errors of the parts, contents and losses."""

    def __init__(self, case: Case) -> None:
        self._case = case
        sources = _error_sources(case).reset_index(names="quantity")
        own = sources.assign(name=sources["own"], loading=np.sqrt(1 - sources["shared"]))
        common = sources.assign(
            name=sources["common"], loading=np.sqrt(sources["shared"]), scope=""
        )
        links = pd.concat([own, common], ignore_index=True).query("loading > 0")
        position, keys = pd.factorize(links["kind"] + links["scope"] + links["name"], sort=True)
        self.inputs = links.groupby(position)[["kind", "name"]].first()
        self.loadings = sparse.csr_array((links["loading"], (links["quantity"], position)))
        self._input_keys = _keys(pd.Series(keys))

        # A group's pattern is wrong by activity, and a product's affinity by kind of buyer.
        groups = pd.Series(sorted(case.items["exiobase_code"].unique())) + case.country
        self._activity_keys = _keys(case.activities["activity_code"])
        self._pattern_keys = _keys(groups)[:, None] ^ self._activity_keys
        self._role, roles = pd.factorize(case.activities["activity_role"])
        products = _keys(case.items["product_code"] + case.country)
        self._affinity_keys = products[:, None] ^ _keys(pd.Series(roles))
        stated = case.constraints
        self._constraint_keys = _keys(stated["file"].astype(str) + stated["row_number"].astype(str))
        self._constraint_sd = constraint_sd_tonnes(case)

        fraction, low, high, score = (
            case.contents[name].to_numpy(float, na_value=np.nan)
            for name in ("mass_fraction", "low", "high", "score")
        )
        by_score = _log_sd(case.relative_sd("composition", score))
        down = np.log(fraction / np.maximum(low, _LEAST_LOW_SHARE * fraction)) / _Z_95
        up = np.log(high / fraction) / _Z_95
        part_sd, loss_sd = _log_sd(case.part_sd), [_log_sd(case.parameters["loss_sd"])]
        self._sd_down, self._sd_up = (
            np.concatenate([part_sd, np.where(np.isnan(side), by_score, side), loss_sd])
            for side in (down, up)
        )
        self.log_sd = (self._sd_down + self._sd_up) / 2
        self._is_ore = (case.items["stage"] == "ore").to_numpy()
        # Each unit of an ore is a unit of metal, so its grade moves its mass.
        self._ore_content = case.figures.fractions.sum(axis=1) * self._is_ore

    def normals(self, draw: int) -> Floats:
        return _normal(self._input_keys, draw)

    def figures(self, draw: int) -> Figures:
        case, stated = self._case, self._case.figures
        errors = self.loadings @ self.normals(draw)
        factors = np.exp(errors * np.where(errors < 0, self._sd_down, self._sd_up))
        of_parts, of_contents, of_losses = np.split(factors, [len(case.parts), -1])
        fractions = stated.fractions * case.by_item_and_element(of_contents)
        content = fractions.sum(axis=1)
        ore_mass = np.where(self._is_ore, 1 - self._ore_content + content, 1)
        fractions /= np.maximum(ore_mass, content)[:, None]
        pattern, affinity, own_losses = (
            np.exp(_normal(keys, draw) * _log_sd(case.parameters[sd]))
            for keys, sd in [
                (self._pattern_keys, "pattern_sd"),
                (self._affinity_keys, "pattern_sd"),
                (self._activity_keys, "loss_sd"),
            ]
        )
        missed = self._constraint_sd * _normal(self._constraint_keys, draw)
        return Figures(
            part_tonnes=stated.part_tonnes * of_parts * ore_mass[case.parts["item"].to_numpy()],
            fractions=fractions,
            constraint_tonnes=np.maximum(stated.constraint_tonnes + missed, 0),
            loss_factors=(of_losses * own_losses)[:, None],
            pattern_factors=pattern[case.items["group"].to_numpy()] * affinity[:, self._role],
        )
