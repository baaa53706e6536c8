"""One module per part of a data folder, found by `write_parts`.

Each has `write(folder, economy, rng, noise)`, and gets a random generator of its own, so
that adding a part changes no other.
"""

import importlib
import pkgutil
import zlib
from collections.abc import Collection
from pathlib import Path

import numpy as np
import pandas as pd

from made_up.economy import Economy
from made_up.noise import Noise


def write_parts(
    folder: Path, economy: Economy, seed: int, noise: Noise, only: Collection[str] | None = None
) -> None:
    """Write every part, or those named in `only`."""
    for module in pkgutil.iter_modules(__path__):
        if only is None or module.name in only:
            rng = np.random.default_rng([seed, zlib.crc32(module.name.encode())])
            part = importlib.import_module(f"{__name__}.{module.name}")
            part.write(folder, economy, rng, noise)


def write_csv(table: pd.DataFrame, path: Path, *, header: bool = True) -> None:
    """Write the same bytes on every system."""
    path.parent.mkdir(parents=True, exist_ok=True)
    table.to_csv(path, index=False, header=header, lineterminator="\n", float_format="%.12g")
