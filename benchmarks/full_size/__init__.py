"""A seeded, made-up data folder as large as the publishers' whole releases.

Only its size and shape are realistic. products.csv has EXIOBASE's product codes (from
bonsai-classifications 2.1.2, MIT, © 2023 Getting The Data Right project), filled up to 200 with
made-up fuels; its outputs, prices and main users are model-labelled round figures.
"""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from full_size import baci, exiobase, prodcom
from full_size.world import BASE_YEAR, make_world

NOTE = "Made-up data for benchmarks, not statistics.\n"


def write_data_folder(
    folder: Path, years: Iterable[int], seed: int = 1, trade_alone: bool = False
) -> None:
    """Write what the folder still lacks. A year's files do not depend on the other years."""
    world = make_world(np.random.default_rng(seed))
    for part in ("baci",) if trade_alone else ("baci", "exiobase", "prodcom"):
        (folder / part).mkdir(parents=True, exist_ok=True)
    if not (folder / "README.md").exists():
        rng = np.random.default_rng([seed, 0])
        baci.write_countries(folder / "baci", world, rng)
        if not trade_alone:
            exiobase.write(folder / "exiobase", world, world.draw_year(BASE_YEAR, rng), rng)
            prodcom.write_list(folder / "prodcom", world)
        (folder / "README.md").write_text(NOTE, encoding="utf-8")
    for year in years:
        trade = folder / "baci" / f"BACI_HS17_Y{year}_made_up.csv"
        if not trade.exists():
            rng = np.random.default_rng([seed, year])
            flows, draft = world.draw_year(year, rng), trade.with_name(".draft")
            baci.write(draft, world, flows, rng)
            if not trade_alone:
                prodcom.write(
                    folder / "prodcom" / f"ds-059358_{year}_made_up.csv", world, flows, rng
                )
            draft.rename(trade)
