"""Remake the report's world map from Natural Earth's outlines, which are in the public domain.

They are read as TopoJSON from the npm package world-atlas 2.0.2: run `npm pack world-atlas@2.0.2`,
unpack the archive, and give its folder.
"""

import argparse
import csv
import json
import re
from pathlib import Path

import numpy as np

PACKAGE = Path(__file__).parents[1] / "python" / "elemflow"
TARGET = PACKAGE / "outputs" / "report" / "assets" / "world.json"
WIDTH, HEIGHT = 2000, 890
# Areas without an ISO number, under the country whose trade statistics hold them.
UNNUMBERED = {"Kosovo": "XKX", "Somaliland": "SOM", "N. Cyprus": "CYP"}


def outlines(path: Path) -> dict[str, list[np.ndarray]]:
    """Each country's rings of longitudes and latitudes."""
    with (PACKAGE / "inputs" / "reference" / "countries.csv").open(encoding="utf-8") as file:
        codes = {
            number.zfill(3): row["country"]
            for row in csv.DictReader(file)
            for number in re.findall(r"\d+", row["un_numbers"])
        }
    topology = json.loads(path.read_text(encoding="utf-8"))
    scale, shift = topology["transform"]["scale"], topology["transform"]["translate"]
    arcs = [np.cumsum(arc, axis=0) * scale + shift for arc in topology["arcs"]]
    rings: dict[str, list[np.ndarray]] = {}
    for shape in topology["objects"]["countries"]["geometries"]:
        country = codes.get(shape.get("id")) or UNNUMBERED.get(shape["properties"]["name"])
        if country in (None, "ATA"):
            continue
        for polygon in shape["arcs"] if shape["type"] == "MultiPolygon" else [shape["arcs"]]:
            for ring in polygon:
                points = np.vstack([arcs[at] if at >= 0 else arcs[~at][::-1] for at in ring])
                # Russia and Fiji cross the date line, and are kept whole on the right.
                points[:, 0] = np.unwrap(points[:, 0], period=360)
                points[:, 0] += 360 * (points[:, 0].mean() < -170)
                rings.setdefault(country, []).append(points)
    return rings


def projected(points: np.ndarray) -> np.ndarray:
    """The Equal Earth projection (Šavrič, Patterson and Jenny 2018), centred on 11° east."""
    a1, a2, a3, a4 = 1.340264, -0.081106, 0.000893, 0.003796
    longitude, latitude = np.radians(points - [11, 0]).T
    theta = np.arcsin(np.sqrt(3) / 2 * np.sin(latitude))
    slope = a1 + 3 * a2 * theta**2 + 7 * a3 * theta**6 + 9 * a4 * theta**8
    x = 2 / np.sqrt(3) * longitude * np.cos(theta) / slope
    y = a1 * theta + a2 * theta**3 + a3 * theta**7 + a4 * theta**9
    return np.rint(np.column_stack([x, -y]) * WIDTH / 5.3 + [0.48 * WIDTH, 495]).astype(int)


def path_of(ring: np.ndarray) -> str:
    points = projected(ring)
    steps = np.diff(points, axis=0)
    moves = " ".join(f"{dx} {dy}" for dx, dy in steps[steps.any(axis=1)]).replace(" -", "-")
    return f"M{points[0, 0]} {points[0, 1]}l{moves}z" if moves else ""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    coarse, fine = (outlines(folder / f"countries-{scale}m.json") for scale in (110, 50))
    world = {
        "size": [WIDTH, HEIGHT],
        "outlines": {code: "".join(map(path_of, rings)) for code, rings in sorted(coarse.items())},
        # Countries too small for the coarse map, such as Singapore.
        "dots": {
            code: projected(max(rings, key=len).mean(axis=0, keepdims=True))[0].tolist()
            for code, rings in sorted(fine.items())
            if code not in coarse
        },
    }
    TARGET.write_text(json.dumps(world, separators=(",", ":")) + "\n", encoding="utf-8")
    print(f"Wrote {TARGET}")


if __name__ == "__main__":
    main()
