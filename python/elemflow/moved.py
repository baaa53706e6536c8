"""Modules that have moved since a release stay importable under their old names."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

# Old name: new name, both below `elemflow`. A module that was split lists each of its parts.
MOVED: dict[str, str | tuple[str, ...]] = {
    "build.footprint_runs": "footprints.runs",
    "build.footprint_store": "build.cache",
    "build.footprint_systems": "footprints.assembly",
    "inputs.formulas": "inputs.workbook_xml",
    "build.solving": "flows.solving",
    "flows.layout": ("flows.cells", "flows.element_network"),
    "flows.patterns": "flows.cells",
    "flows.priors": "flows.element_start",
    "flows.series": "flows.solving",
}


class MovedModules:
    """A finder and loader for `sys.meta_path`."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        package, _, old = name.partition(".")
        is_moved = package == "elemflow" and old in MOVED
        return ModuleSpec(name, self) if is_moved else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        new = MOVED[module.__name__.partition(".")[2]]
        if isinstance(new, str):
            sys.modules[module.__name__] = import_module(f"elemflow.{new}")
            return
        for part in new:
            names = vars(import_module(f"elemflow.{part}"))
            vars(module).update({name: names[name] for name in names if not name.startswith("__")})
