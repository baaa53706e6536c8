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
    "inputs.cells": "inputs.tables.cells",
    "inputs.codes": "inputs.values.codes",
    "inputs.commodities": "inputs.values.commodities",
    "inputs.countries": "inputs.values.countries",
    "inputs.crosstabs": "inputs.tables.crosstabs",
    "inputs.dense": "inputs.tables.dense",
    "inputs.download_sources": "inputs.download.publishers",
    "inputs.download_transfer": "inputs.download.transfer",
    "inputs.elements": "inputs.values.elements",
    "inputs.files": "inputs.formats.files",
    "inputs.formulas": "inputs.formats.workbook_xml",
    "inputs.kinds": "inputs.values.kinds",
    "inputs.layouts": "inputs.tables.layouts",
    "inputs.limits": "inputs.formats.limits",
    "inputs.mappings": "inputs.tables.mappings",
    "inputs.numbers": "inputs.values.numbers",
    "inputs.sheets": (
        "inputs.formats.files",
        "inputs.formats.workbooks",
        "inputs.formats.delimited",
        "inputs.formats.sheets",
    ),
    "inputs.trade_summary": "inputs.sources.trade_summary",
    "inputs.units": "inputs.values.units",
    "build.solving": "flows.solving",
    "flows.layout": ("flows.cells", "flows.element_network"),
    "flows.patterns": "flows.cells",
    "flows.priors": "flows.element_start",
    "flows.series": "flows.solving",
    "stocks.uncertainty": "uncertainty",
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
