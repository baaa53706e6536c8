"""The nodes and flows of one element's cycle."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from elemflow.uncertainty import Floats

Mask = NDArray[np.bool_]
UPSTREAM_MARKETS = ("ore", "intermediate")


@dataclass(frozen=True)
class Graph:
    """`paths` has a row for each flow, as in the seed cycle_paths. Arrays follow its order."""

    paths: pd.DataFrame
    markets: list[str]
    processes: list[str]

    @classmethod
    def of(cls, paths: pd.DataFrame, nodes: pd.DataFrame) -> Self:
        names = nodes.sort_values("position").groupby("kind")["node"].agg(list)
        return cls(paths.reset_index(drop=True), names["market"], names["process"])

    def __len__(self) -> int:
        return len(self.paths)

    def column(self, name: str) -> Floats:
        return self.paths[name].to_numpy(float, na_value=np.nan)

    def leaving(self, *nodes: str) -> Mask:
        return np.isin(self.paths["from_node"].to_numpy(str), nodes)

    def entering(self, *nodes: str) -> Mask:
        return np.isin(self.paths["to_node"].to_numpy(str), nodes)

    def flow(self, from_node: str, to_node: str) -> int:
        return int(np.flatnonzero(self.leaving(from_node) & self.entering(to_node))[0])

    def flows(self, from_nodes: pd.Series, to_nodes: pd.Series) -> NDArray[np.intp]:
        """The position of each pair of nodes; -1 where there is no such flow."""
        pairs = pd.MultiIndex.from_frame(self.paths[["from_node", "to_node"]])
        return pairs.get_indexer(pd.MultiIndex.from_arrays([from_nodes, to_nodes]))

    def only(self, from_node: str, to_node: str) -> Floats:
        """Coefficients that pick one flow."""
        return (self.leaving(from_node) & self.entering(to_node)).astype(float)

    def at_home(self, node: str) -> Mask:
        """The flows among which a node's shares divide its tonnes."""
        return self.leaving(node) & ~self.entering("abroad", "unexplained", "inventory")

    @property
    def is_trade(self) -> Mask:
        return self.leaving("abroad") | self.entering("abroad")

    @property
    def balances(self) -> Floats:
        """[node, flow]: 1 for what enters a market or process, and -1 for what leaves it."""
        inner = self.markets + self.processes
        return np.array([1.0 * self.entering(node) - self.leaving(node) for node in inner])
