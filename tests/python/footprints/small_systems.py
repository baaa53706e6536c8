"""Small input-output systems for the footprint tests."""

import json

import numpy as np
import pandas as pd
from scipy import sparse

from elemflow.footprints import System


def axis(regions, codes):
    return pd.MultiIndex.from_product([list(regions), codes], names=["region", "code"])


def csr(values):
    return sparse.csr_array(np.atleast_2d(np.asarray(values, dtype=float)))


def oracle(shared_dir, name):
    return json.loads((shared_dir / "facts" / "oracles" / f"{name}.json").read_text("utf-8"))


def make_system(flows, demand, extensions, direct=None, regions=("A",), categories=("households",)):
    """A system whose sectors are s0, s1, ... in each region, and whose output is its sales."""
    flows, extensions = csr(flows), csr(extensions)
    demand = csr(np.reshape(demand, (flows.shape[0], -1)))
    stressors = extensions.shape[0]
    return System(
        sectors=axis(regions, [f"s{i}" for i in range(flows.shape[0] // len(regions))]),
        categories=axis(regions, categories),
        stressors=pd.Index([f"stressor{i}" for i in range(stressors)]),
        flows=flows,
        final_demand=demand,
        output=flows.sum(axis=1) + demand.sum(axis=1),
        extensions=extensions,
        direct=csr(np.zeros((stressors, demand.shape[1])) if direct is None else direct),
    )


def random_system(seed, sectors=5, regions=("A", "B", "C"), density=0.7):
    """A productive monetary system, with stock changes of both signs."""
    random = np.random.default_rng(seed)
    size = sectors * len(regions)
    at_home = 1 + 4 * np.kron(np.eye(len(regions)), np.ones((sectors, 1)))
    flows = random.random((size, size)) * (random.random((size, size)) < density)
    flows *= np.repeat(at_home, sectors, axis=1)
    demand = np.empty((size, 2 * len(regions)))
    demand[:, 0::2] = (1 + random.random((size, len(regions)))) * sectors * at_home
    demand[:, 1::2] = random.normal(0, 0.1, (size, len(regions)))
    direct = random.random((3, 2 * len(regions))) * np.tile([1, 0], len(regions))
    categories = ("households", "Changes in inventories")
    return make_system(flows, demand, random.random((3, size)), direct, regions, categories)


def real_system(shared_dir):
    """Three regions and eight sectors of the world economy in 2015."""
    folder = shared_dir / "data" / "mrio_3x8"
    labels = pd.read_csv(folder / "labels" / "labels.csv")
    flows, demand, extensions, direct = (
        csr(np.loadtxt(folder / f"{name}.txt")) for name in ("Z", "Y", "F", "F_y")
    )
    regions = labels["region_name"].dropna()
    return System(
        sectors=axis(regions, labels["sector_category"]),
        categories=axis(regions, labels["final_demand_category"].dropna()),
        stressors=pd.Index(["CO2", "Blue water", "Employment"]),
        flows=flows,
        final_demand=demand,
        output=flows.sum(axis=1) + demand.sum(axis=1),
        extensions=extensions,
        direct=direct,
    )


def frame(columns, *rows):
    return pd.DataFrame(list(rows), columns=columns.split())


def all_cells(system):
    """Intermediate and final deliveries, with their labels."""
    cells = np.hstack([system.flows.toarray(), system.final_demand.toarray()])
    return pd.DataFrame(cells, system.sectors, system.sectors.append(system.categories))
