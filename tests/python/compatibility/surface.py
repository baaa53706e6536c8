"""What a program can rely on, one line for each item.

`released.txt` is this module's output at the first release, with its result as the argument.
"""

import argparse
import dataclasses
import inspect
import sys
from importlib import import_module

import duckdb

PACKAGES = ("balancing", "build", "footprints", "stocks", "outputs.report")
# Beside each package's `__all__`: what the docs name, and the function behind each command.
NAMES = (
    "elemflow.balance",
    "elemflow.balance_matrix",
    "elemflow.build.runner.run_build",
    "elemflow.cli.main",
    "elemflow.errors.InputError",
    "elemflow.inputs.check.check_folder",
    "elemflow.inputs.download.download",
    "elemflow.inputs.landing.land",
    "elemflow.outputs.export.export",
    "elemflow.outputs.report.blocks.Bars",
    "elemflow.outputs.report.blocks.Section",
)


def tables(result):
    with duckdb.connect(result, read_only=True) as connection:
        query = "select table_name, column_name, data_type from duckdb_columns where not internal"
        return {f"column {t}.{c} {kind}" for t, c, kind in connection.execute(query).fetchall()}


def commands():
    from elemflow.build import settings
    from elemflow.cli import _parser

    found = {f"var {name}" for name in settings.VAR_NAMES}
    for name in ("METHODS", "COMPOSITION_SETS", "CONSTRUCTS"):
        found |= {f"var {name.lower()} {choice}" for choice in getattr(settings, name)}
    (parsers,) = (a for a in _parser()._actions if isinstance(a, argparse._SubParsersAction))
    for command, parser in parsers.choices.items():
        for action in parser._actions:
            for flag in action.option_strings:
                kind = "required" if action.required else "optional"
                found.add(f"flag {command} {flag} {kind}")
                found |= {f"flag {command} {flag} {choice}" for choice in action.choices or ()}
    return found


def _arguments(name, function):
    """A call keeps working while names and positions stay, and no new argument is required."""
    found, required = set(), []
    for position, each in enumerate(inspect.signature(function).parameters.values()):
        is_positional = each.kind in (each.POSITIONAL_ONLY, each.POSITIONAL_OR_KEYWORD)
        found.add(f"python {name}({each.name})")
        if is_positional:
            found.add(f"python {name}({each.name}) at {position}")
        if each.default is each.empty and each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            required.append(each.name)
    return found | {f"python {name} requires {', '.join(required) or 'nothing'}"}


def python():
    names = [*NAMES]
    for package in PACKAGES:
        module = import_module(f"elemflow.{package}")
        names += [f"{module.__name__}.{name}" for name in module.__all__]
    found = set()
    for name in names:
        module, _, attribute = name.rpartition(".")
        thing = getattr(import_module(module), attribute)
        found.add(f"python {name}")
        if inspect.isclass(thing) and issubclass(thing, Exception):
            continue
        found |= _arguments(name, thing)
        if dataclasses.is_dataclass(thing):
            found |= {f"python {name}.{field.name}" for field in dataclasses.fields(thing)}
        for member, value in inspect.getmembers(thing) if inspect.isclass(thing) else ():
            if not member.startswith("_"):
                found.add(f"python {name}.{member}")
                if inspect.isfunction(value) or inspect.ismethod(value):
                    found |= _arguments(f"{name}.{member}", value)
    return found


if __name__ == "__main__":
    print(*sorted(tables(sys.argv[1]) | commands() | python()), sep="\n")
