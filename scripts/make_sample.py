"""Write the made-up data folder `sample/`. The same seed gives the same files."""

import argparse
from pathlib import Path

import numpy as np
from made_up.catalogue import COUNTRIES
from made_up.economy import Economy, make_economy
from made_up.noise import Noise
from made_up.parts import write_parts

SEED = 1
YEARS = (2018, 2019)


def sample_economy() -> Economy:
    """The truth behind the sample."""
    return make_economy(COUNTRIES, YEARS, np.random.default_rng(SEED))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "folder", nargs="?", type=Path, default=Path(__file__).parents[1] / "sample"
    )
    folder = parser.parse_args().folder
    write_parts(folder, sample_economy(), SEED, Noise())
    print(f"Wrote {folder}")


if __name__ == "__main__":
    main()
