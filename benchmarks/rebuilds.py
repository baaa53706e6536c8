"""Time of a first build and of rebuilds, on a data folder of one country such as the real case."""

import argparse
import shutil
from collections.abc import Iterator
from pathlib import Path

from measuring import RELEASED_HELP, Row, build, compare, print_rows, print_slowest, times


def rows(given: Path, folder: Path, flags: list[str], checkout: Path | None) -> Iterator[Row]:
    data, output, fresh = folder / "data", folder / "rebuilt", folder / "fresh"
    for stale in (data, folder / "user_cache"):
        shutil.rmtree(stale, ignore_errors=True)
    shutil.copytree(given, data)
    released = None
    if checkout:
        released = build(data, folder / "released", *flags, checkout=checkout)
        yield "First release, its four elements", released, ""
    cost = build(data, output, *flags)
    yield "First build after installing", cost, times(cost, released)
    cost = build(data, output, *flags, fresh=False)
    yield "Nothing changed", cost, times(cost, released)

    contents = data / "composition" / "benchmark.csv"
    contents.parent.mkdir(exist_ok=True)
    contents.write_text("element,hs_code,mass_fraction\nCu,854449,0.4\n", encoding="utf-8")
    changed = build(data, output, *flags, fresh=False)
    cost = build(data, fresh, *flags)
    yield "One content changed", changed, f"{times(changed, released)}; {compare(output, fresh)}"
    yield "First build in another output folder", cost, times(cost, released)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, epilog="Other flags go to each build.")
    parser.add_argument("data", type=Path, help="the data folder, which is copied")
    parser.add_argument("folder", type=Path, help="for the copy and the builds")
    parser.add_argument("--released", type=Path, help=RELEASED_HELP)
    parser.add_argument("--steps", type=int, default=0, help="list that many of the slowest steps")
    arguments, flags = parser.parse_known_args()
    folder = arguments.folder.resolve()
    print_rows(rows(arguments.data, folder, flags, arguments.released))
    for name in ("fresh", "rebuilt"):
        print_slowest(folder / name, arguments.steps)


if __name__ == "__main__":
    main()
