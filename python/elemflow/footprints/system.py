"""A multi-regional input-output table with its extensions."""

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse

Floats: TypeAlias = NDArray[np.float64]
Positions: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]


@dataclass(frozen=True)
class System:
    """Who delivers what to whom, and what each takes from or gives to nature.

    Every row is in its own unit, so a table may mix tonnes, energy and money.

    Attributes:
        sectors: (region, code) of the rows and columns of `flows`.
        categories: (region, code) of the columns of `final_demand`.
        stressors: Names of the rows of `extensions` and `direct`.
        flows: Intermediate deliveries, from row to column.
        final_demand: Sectors by categories.
        output: Total output of each sector.
        extensions: Stressors by sectors.
        direct: Stressors by categories, such as households' own emissions.
    """

    sectors: pd.MultiIndex
    categories: pd.MultiIndex
    stressors: pd.Index
    flows: sparse.csr_array
    final_demand: sparse.csr_array
    output: Floats
    extensions: sparse.csr_array
    direct: sparse.csr_array

    def __post_init__(self) -> None:
        sectors, categories = len(self.sectors), len(self.categories)
        shapes = {
            "flows": (sectors, sectors),
            "final_demand": (sectors, categories),
            "output": (sectors,),
            "extensions": (len(self.stressors), sectors),
            "direct": (len(self.stressors), categories),
        }
        for name, shape in shapes.items():
            if getattr(self, name).shape != shape:
                raise ValueError(f"{name} has shape {getattr(self, name).shape}, not {shape}")

    @property
    def regions(self) -> pd.Index:
        """Every region that produces or consumes, in the order of the table."""
        return regions_of(self.sectors).append(regions_of(self.categories)).unique()

    @property
    def value_added(self) -> Floats:
        """Output less intermediate inputs. It has a meaning in monetary tables only."""
        return np.asarray(self.output - self.flows.sum(axis=0))


@dataclass(frozen=True)
class Note:
    """Something set aside, estimated or doubted on the way to a result."""

    region: str | None
    code: str | None
    issue: str
    detail: str


def regions_of(axis: pd.MultiIndex) -> pd.Index:
    """Return the region of each position."""
    return axis.get_level_values(0)


def codes_of(axis: pd.MultiIndex) -> pd.Index:
    """Return the sector or category code of each position."""
    return axis.get_level_values(1)


def axis_of(region: str, codes: pd.Index) -> pd.MultiIndex:
    """Return the labels of one region's sectors or categories."""
    return pd.MultiIndex.from_product([[region], codes], names=["region", "code"])


def grouping(labels: pd.Index, groups: pd.Index) -> sparse.csr_array:
    """Return the labels-by-groups matrix of ones that sums labels into their groups."""
    cells = (np.arange(len(labels)), groups.get_indexer(labels))
    return sparse.csr_array((np.ones(len(labels)), cells), shape=(len(labels), len(groups)))


def ratio(numerator: Any, denominator: Any) -> Floats:
    """Divide, with zero where the denominator is zero."""
    result = np.zeros(np.broadcast_shapes(np.shape(numerator), np.shape(denominator)))
    return np.divide(numerator, denominator, out=result, where=np.asarray(denominator) != 0)


def scale_columns(matrix: sparse.csr_array, factors: Floats) -> sparse.csr_array:
    """Multiply each column by its factor."""
    data = matrix.data * factors[matrix.indices]
    return sparse.csr_array((data, matrix.indices.copy(), matrix.indptr.copy()), matrix.shape)


def list_labels(labels: pd.Index, limit: int = 8) -> str:
    """Name the first few labels for a message, and count the rest."""
    names = [": ".join(x) if isinstance(x, tuple) else str(x) for x in labels[:limit]]
    rest = f" and {len(labels) - limit} more" if len(labels) > limit else ""
    return ", ".join(f"'{name}'" for name in names) + rest
