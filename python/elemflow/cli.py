"""The `elemflow` command. Each sub-command imports what it needs, so that --help is quick."""

import argparse
import sys
from collections.abc import Sequence

from elemflow.errors import InputError


def main(argv: Sequence[str] | None = None) -> int:
    parser = _parser()
    args = parser.parse_args(argv)
    try:
        return args.run(args) or 0
    except InputError as error:
        print(error, file=sys.stderr)
        return 1


def _build(args: argparse.Namespace) -> None:
    from elemflow.build.runner import run_build
    from elemflow.build.settings import VAR_NAMES

    print(run_build({name: getattr(args, name, None) for name in VAR_NAMES}).message)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="elemflow")
    commands = parser.add_subparsers(required=True)
    build = commands.add_parser("build")
    build.set_defaults(run=_build)
    for f in "data-dir output-dir method draws".split():
        build.add_argument("--" + f)
    build.add_argument("--country", dest="countries")
    build.add_argument("--year", dest="years")
    build.add_argument("--element", dest="elements")
    build.add_argument("--parquet", action="store_true")
    return parser
