"""Flows and stocks of chemical elements, from production and trade statistics."""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from elemflow.moved import MovedModules

if TYPE_CHECKING:
    from elemflow.balancing import balance, balance_matrix

__version__ = "0.1.0"
__all__ = ["balance", "balance_matrix"]

sys.meta_path.append(MovedModules())


def __getattr__(name: str) -> Any:
    # Imported on first use, so that the command line starts without loading SciPy.
    if name in __all__:
        return getattr(import_module("elemflow.balancing"), name)
    raise AttributeError(f"module 'elemflow' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
