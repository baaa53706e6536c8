"""Worlds of a few countries, written as paths: ("CHL ground mining ore", 100)."""

from itertools import pairwise

import pandas as pd

from elemflow.origins import trace_origins

MARKETS = ["ore", "intermediate", "refined", "semi_finished", "goods", "scrap"]
PROCESSES = ["mining", "smelting", "refining", "fabrication", "manufacturing", "use"]
PROCESSES += ["collection", "remelting"]
NODES = pd.DataFrame(
    [(node, "market") for node in MARKETS] + [(node, "process") for node in PROCESSES],
    columns=["node", "kind"],
).assign(position=range(14))


def world_tables(paths, trade=(), groups=None, without_cycle=()):
    """`trade` lists ("CHL JPN ore", tonnes), and gives the cycles their imports and exports."""
    flows = [
        (path.split()[0], *step, tonnes)
        for path, tonnes in paths
        for step in pairwise(path.split()[1:])
    ]
    imports = []
    for link, tonnes in trade:
        seller, buyer, market = link.split()
        outside = [
            group
            for group, names in (groups or {}).items()
            if buyer in names and seller not in names
        ]
        imports += [(area, seller, market, tonnes) for area in (buyer, *outside)]
        flows += [(area, "abroad", market, tonnes) for area in (buyer, *outside)]
        flows.append((seller, market, "abroad", tonnes))
    flows = pd.DataFrame(flows, columns=["country", "from_node", "to_node", "tonnes"])
    members = [(group, name) for group, names in (groups or {}).items() for name in names]
    return {
        "flows": flows[~flows["country"].isin(without_cycle)].astype({"tonnes": float}),
        "imports": pd.DataFrame(imports, columns=["country", "supplier", "market", "tonnes"]),
        "nodes": NODES,
        "members": pd.DataFrame(members, columns=["area", "member"]),
        "wanted": flows[["country"]],
    }


def traced(tables):
    parts = list(trace_origins(tables))
    return {
        name: pd.concat([part for other, part in parts if other == name], ignore_index=True)
        for name in dict(parts)
    }


class World:
    def __init__(self, *args, **kwargs):
        self.tables = world_tables(*args, **kwargs)
        self.result = traced(self.tables)

    def origins(self, country, market, process="mining", column="share"):
        """By "CHL" for primary metal, "CHL recycled", and "unknown"."""
        rows = self._rows("origins", country, market, process)
        names = (rows["origin"].fillna("") + " " + rows["origin_kind"]).str.removesuffix("primary")
        return dict(zip(names.str.strip(), rows[column], strict=True))

    def routes(self, country, market, origin, process="mining", column="tonnes"):
        rows = self._rows("routes", country, market, process)
        return rows[rows["origin"] == origin].set_index("supplier")[column].to_dict()

    def _rows(self, name, *key):
        table = self.result[name]
        return table[(table[["country", "market", "process"]] == list(key)).all(axis=1)]
