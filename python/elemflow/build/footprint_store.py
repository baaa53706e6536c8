"""Input-output systems kept in the build's work folder, for the models that follow."""

import pickle
from pathlib import Path

from elemflow.footprints import System

_FILE = "system.pickle"


def save_system(system: System, folder: Path) -> None:
    """Keep a system in the folder of its run."""
    with (folder / _FILE).open("wb") as file:
        pickle.dump(system, file, protocol=pickle.HIGHEST_PROTOCOL)


def load_system(folder: str | Path) -> System:
    """Return the system of a run. `folder` is a value of `footprint_runs.folder`."""
    with (Path(folder) / _FILE).open("rb") as file:
        system: System = pickle.load(file)
    return system
