"""One country and year, with its labelled tables turned into positions."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from elemflow.flows.patterns import fit_to_groups, maker_shares, user_shares
from elemflow.flows.vocabulary import (
    ACCOUNTS,
    EXTRACTION,
    FLOW_TYPES,
    STAGE_RANKS,
    WORST_SCORE,
    Floats,
    Ints,
    Mask,
    ratio,
    sum_by,
)

Tables = Mapping[str, pd.DataFrame]


@dataclass(frozen=True)
class Figures:
    """The uncertain inputs of a case: as stated, or as one Monte Carlo draw has them."""

    part_tonnes: Floats
    fractions: Floats  # item x element
    constraint_tonnes: Floats
    loss_factors: Floats | float = 1.0  # activity x 1
    pattern_factors: Floats | None = None  # item x activity


@dataclass(frozen=True)
class Case:
    """Everything that a method needs.

    An item is a product of one composition. A product is several items only where the user states
    contents for a particular maker or exporter, its `origin`.
    """

    country: str
    year: int
    years_from_base: int
    is_whole_world: bool
    elements: list[str]
    products: pd.Index
    items: pd.DataFrame
    activities: pd.DataFrame
    parts: pd.DataFrame
    contents: pd.DataFrame
    table: pd.DataFrame  # EXIOBASE's product flows in tonnes, by group
    boundary_tonnes: Floats
    boundary_scores: Floats
    makers: Floats  # item x activity shares
    users: Floats
    limits: pd.DataFrame
    constraints: pd.DataFrame
    uncertainties: Mapping[str, Floats]  # by source: the scores, and their relative deviations
    measures: pd.DataFrame
    parameters: Mapping[str, float]

    @property
    def name(self) -> str:
        return f"{self.country} {self.year}"

    @cached_property
    def figures(self) -> Figures:
        return Figures(
            self.parts["tonnes"].to_numpy(float),
            self.by_item_and_element(self.contents["mass_fraction"].to_numpy(float)),
            self.constraints["tonnes"].to_numpy(float, na_value=np.nan),
        )

    @cached_property
    def part_sd(self) -> Floats:
        """Relative standard deviation of each part of a statistic."""
        source = np.select(
            [self.parts["basis"] == "supply_table", self.parts["flow_type"] == "production"],
            ["table", "production"],
            "trade",
        )
        score = self.parts["score"].to_numpy(float)
        kinds = ("table", "production", "trade")
        return np.select([source == k for k in kinds], [self.relative_sd(k, score) for k in kinds])

    @cached_property
    def is_final_demand(self) -> Mask:
        return (self.activities["activity_type"] == "final_demand").to_numpy()

    @cached_property
    def is_inventory(self) -> Mask:
        return (self.activities["activity_role"] == "inventory").to_numpy()

    @cached_property
    def last_resort(self) -> int:
        """The activity that takes what has no user: inventories, or else final demand."""
        return int(np.argmax(2 * self.is_inventory + self.is_final_demand))

    def relative_sd(self, source: str, score: Floats | float) -> Floats:
        return np.asarray(np.interp(score, *self.uncertainties[source]))

    def aged(self, score: Floats | float) -> Floats:
        """A score of the supply-use table, worsened by the distance from its year."""
        loss = self.parameters["score_loss_per_year"] * self.years_from_base
        return np.asarray(np.minimum(score + loss, WORST_SCORE))

    def by_item_and_element(self, values: Floats) -> Floats:
        """Lay out one value for each row of `contents`."""
        result = np.zeros((len(self.items), len(self.elements)))
        result[self.contents["item"], self.contents["layer"]] = values
        return result

    def by_statistic(self, values: Floats) -> Floats:
        """Sum one value for each part to rows of production, imports and exports by item."""
        count = len(self.items)
        index = self.parts["flow"].to_numpy() * count + self.parts["item"].to_numpy()
        return sum_by(index, values, 3 * count).reshape(3, count)

    def statistic_scores(self) -> Floats:
        tonnes = self.figures.part_tonnes
        scored = self.by_statistic(tonnes * self.parts["score"].to_numpy(float))
        return ratio(scored, self.by_statistic(tonnes), np.nan)


def _positions(labels: pd.Index | tuple[str, ...], values: pd.Series) -> Ints:
    return pd.Index(labels).get_indexer(pd.Index(values))


def _items(products: pd.DataFrame, parts: pd.DataFrame) -> pd.DataFrame:
    keys = ["product_code", "origin"]
    origins = pd.concat([products[["product_code"]].assign(origin="ANY"), parts[keys]])
    items = origins.drop_duplicates().merge(products).sort_values(keys, ignore_index=True)
    return items.assign(
        product=pd.factorize(items["product_code"])[0],
        group=pd.factorize(items["exiobase_code"], sort=True)[0],
        rank=items["stage"].map(STAGE_RANKS),
    )


def build_case(tables: Tables, year: int) -> Case:
    """Assemble one year from a country's tables. Sorting makes the order of rows irrelevant."""
    cases, parts, contents, constraints = (
        tables[name][tables[name]["year"] == year]
        for name in ("cases", "parts", "contents", "constraints")
    )
    facts = cases.iloc[0]
    elements = sorted(tables["elements"]["element"])
    activities = tables["activities"].sort_values("activity_code", ignore_index=True)
    activity_codes = pd.Index(activities["activity_code"])
    items = _items(tables["products"], parts)
    item_keys = items[["product_code", "origin"]].reset_index(names="item")
    parts = parts.merge(item_keys).sort_values(
        ["flow_type", "item", "basis", "error_source"], ignore_index=True
    )
    parts["flow"] = _positions(FLOW_TYPES, parts["flow_type"])
    contents = contents[contents["mass_fraction"] > 0].merge(item_keys)
    contents = contents.sort_values(["item", "element"], ignore_index=True)
    contents["layer"] = _positions(tuple(elements), contents["element"])

    flows = tables["table"].sort_values(["flow_type", "exiobase_code", "activity_code"])
    table = pd.DataFrame(
        {
            "flow": _positions(FLOW_TYPES, flows["flow_type"]),
            "group": _positions(
                tuple(sorted(items["exiobase_code"].unique())), flows["exiobase_code"]
            ),
            "activity": _positions(activity_codes, flows["activity_code"]),
            "tonnes": flows["amount"].to_numpy(float),
            "score": flows["score"].to_numpy(float),
        }
    )
    boundary = tables["boundary"]
    where = (
        _positions(activity_codes, boundary["activity_code"]),
        _positions(FLOW_TYPES, boundary["flow_type"]) - EXTRACTION,
        _positions(ACCOUNTS, boundary["account"]),
    )
    boundary_tonnes = np.zeros((len(activities), 2, len(ACCOUNTS)))
    boundary_scores = np.full_like(boundary_tonnes, WORST_SCORE)
    boundary_tonnes[where], boundary_scores[where] = boundary["tonnes"], boundary["score"]

    parameters = dict(zip(tables["parameters"]["name"], tables["parameters"]["value"], strict=True))
    makers = maker_shares(items, activities, tables["patterns"])
    made = parts.loc[(parts["flow_type"] == "production") & (parts["tonnes"] > 0), "item"]
    own_use = parameters["own_use_share"] * makers * items.index.isin(made)[:, None]
    users = user_shares(items, activities, tables["patterns"], tables["affinities"], own_use)
    signed = parts["tonnes"].where(parts["flow_type"] != "export", -parts["tonnes"])
    used = np.maximum(sum_by(parts["item"].to_numpy(), signed.to_numpy(float), len(items)), 0)
    weight = parameters["group_pattern_weight"]
    return Case(
        country=facts["country"],
        year=year,
        years_from_base=abs(year - int(facts["base_year"])),
        is_whole_world=bool(facts["is_whole_world"]),
        elements=elements,
        products=pd.Index(items["product_code"].unique()),
        items=items,
        activities=activities,
        parts=parts,
        contents=contents,
        table=table,
        boundary_tonnes=boundary_tonnes,
        boundary_scores=boundary_scores,
        makers=makers,
        users=fit_to_groups(users, used, items, activities, tables["patterns"], weight),
        limits=tables["limits"].set_index("element").reindex(elements),
        constraints=constraints.sort_values(["file", "row_number", "tonnes"], ignore_index=True),
        uncertainties={
            str(source): rows[["score", "relative_sd"]].to_numpy(float).T
            for source, rows in tables["uncertainties"].sort_values("score").groupby("source")
        },
        measures=tables["measures"].sort_values("measure", ignore_index=True),
        parameters=parameters,
    )
