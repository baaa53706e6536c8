"""The note that tells people, and the report, that the folder is made up."""

from pathlib import Path

import numpy as np

from made_up.economy import Economy
from made_up.noise import Noise

NOTE = """\
# Made-up data

Every country and every figure in this folder is made up.
Never quote a result from it as a statistic.

The product codes and the file layouts are the publishers'.
`scripts/make_sample.py` writes the folder; change the script, not the files.
"""


def write(folder: Path, economy: Economy, rng: np.random.Generator, noise: Noise) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "README.md").write_text(NOTE, encoding="utf-8", newline="\n")
