"""Origins in worlds that are solved on paper."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from small_worlds import World, traced, world_tables

from elemflow.origins import trace_origins

MINE = "ground mining ore"
REFINE = "ore smelting intermediate refining refined"
MAKE = "refined fabrication semi_finished manufacturing goods"


def test_a_chain_names_the_miner_and_the_refiner_and_not_the_last_exporter():
    world = World(
        [(f"CHL {MINE}", 60), (f"PER {MINE}", 40), (f"JPN {REFINE}", 100), (f"DEU {MAKE}", 100)],
        [
            ("CHL JPN ore", 60),
            ("PER JPN ore", 40),
            ("JPN DEU refined", 100),
            ("DEU GBR goods", 50),
        ],
    )
    assert world.origins("GBR", "goods", column="tonnes") == approx({"CHL": 30, "PER": 20})
    assert world.origins("GBR", "goods", "refining") == approx({"JPN": 1})
    assert world.routes("GBR", "goods", "CHL") == approx({"DEU": 30})
    assert world.origins("JPN", "ore", "refining") == {}


def test_a_hub_mixes_what_it_buys_and_is_no_origin():
    world = World(
        [
            (f"CHL {MINE} refining refined", 50),
            (f"ZMB {MINE} refining refined", 10),
            (f"GBR {MAKE}", 40),
        ],
        [
            ("CHL NLD refined", 30),
            ("ZMB NLD refined", 10),
            ("NLD GBR refined", 20),
            ("CHL GBR refined", 20),
        ],
    )
    for process in ("mining", "refining"):
        assert world.origins("GBR", "goods", process) == approx({"CHL": 35 / 40, "ZMB": 5 / 40})
    assert world.routes("GBR", "goods", "CHL") == approx({"CHL": 20, "NLD": 15})
    assert world.routes("GBR", "refined", "CHL", column="imported_tonnes") == approx(
        {"CHL": 20, "NLD": 15}
    )
    assert set(world.routes("GBR", "goods", "CHL", column="imported_tonnes").values()) == {0}


def test_trade_in_both_directions():
    # With a and b the shares of Chilean ore: 120 a = 100 + 20 b and 100 b = 50 a.
    world = World(
        [(f"CHL {MINE}", 100), (f"PER {MINE}", 50)], [("CHL PER ore", 50), ("PER CHL ore", 20)]
    )
    assert world.origins("CHL", "ore") == approx({"CHL": 10 / 11, "PER": 1 / 11})
    assert world.origins("PER", "ore") == approx({"CHL": 5 / 11, "PER": 6 / 11})
    assert world.routes("CHL", "ore", "CHL") == approx({"CHL": 100, "PER": 100 / 11})


@pytest.mark.parametrize("source", ["unexplained", "inventory", None])
def test_exports_beyond_what_a_country_has_are_unknown(source):
    made_up = [(f"RWA {source} ore", 70)] if source else []
    world = World([(f"RWA {MINE}", 30), *made_up], [("RWA CHN ore", 100)])
    assert world.origins("CHN", "ore") == approx({"RWA": 0.3, "unknown": 0.7})


def test_a_refiner_without_feed_is_known_and_its_mine_is_not():
    world = World(
        [(f"FIN {MINE}", 1), ("FIN unexplained ore", 12), (f"FIN {REFINE}", 13)],
        [("FIN JPN refined", 5)],
    )
    assert world.origins("JPN", "refined") == approx({"FIN": 1 / 13, "unknown": 12 / 13})
    assert world.origins("JPN", "refined", "refining") == approx({"FIN": 1})


def test_an_exporter_without_a_cycle_gives_unknown_even_if_it_buys_from_the_importer():
    world = World(
        [(f"GBR {MINE}", 10)],
        [("DEU GBR ore", 30), ("GBR DEU ore", 35)],
        without_cycle=["DEU"],
    )
    assert world.origins("GBR", "ore") == approx({"GBR": 0.25, "unknown": 0.75})


def test_trade_that_only_runs_in_a_circle_is_unknown():
    world = World([], [("BEL NLD ore", 5), ("NLD BEL ore", 5)])
    assert world.origins("BEL", "ore") == {"unknown": 1}


def test_old_scrap_is_of_its_collector_and_new_scrap_keeps_its_origin():
    world = World(
        [
            ("GBR stock use collection scrap", 25),
            (f"CHN {MINE} refining refined", 75),
            ("CHN scrap remelting refined", 45),
            ("CHN refined fabrication", 120),
            ("CHN fabrication scrap", 20),
            ("CHN fabrication semi_finished", 100),
        ],
        [("GBR CHN scrap", 25)],
    )
    for process in ("mining", "refining"):
        shares = world.origins("CHN", "semi_finished", process)
        assert shares == approx({"CHN": 0.75, "GBR recycled": 0.25})


def test_compounds_count_as_refined_by_their_maker_and_raw_ore_by_nobody():
    world = World(
        [
            (f"AUS {MINE}", 10),
            ("IRL ore smelting intermediate", 6),
            ("GBR intermediate manufacturing goods", 6),
            ("GBR ore manufacturing goods", 4),
        ],
        [("AUS IRL ore", 6), ("AUS GBR ore", 4), ("IRL GBR intermediate", 6)],
    )
    assert world.origins("GBR", "goods", "refining") == approx({"IRL": 0.6, "unknown": 0.4})


def test_a_group_has_its_members_as_origins_and_takes_nothing_from_the_world():
    world = World(
        [(f"POL {MINE}", 30), (f"SWE {MINE}", 10), (f"EU27 {MINE}", 40), (f"CHL {MINE}", 60)],
        [("CHL SWE ore", 60), ("POL SWE ore", 30)],
        groups={"EU27": ["POL", "SWE"]},
    )
    assert world.origins("EU27", "ore", column="tonnes") == approx(
        {"POL": 30, "SWE": 10, "CHL": 60}
    )
    assert world.routes("EU27", "ore", "POL") == approx({"POL": 30})


def test_markets_whose_flows_are_unknown_have_no_rows():
    world = World([(f"CHL {MINE} refining refined", 5), (f"CHL {MAKE}", None)])
    assert set(world.result["origins"]["market"]) == {"ore", "refined"}
    assert list(trace_origins(world_tables([(f"CHL {MAKE}", None)]))) == []


def test_the_cycle_sets_how_much_is_imported_and_trade_from_whom():
    tables = world_tables([(f"CHL {MINE}", 99), (f"JPN {MINE}", 10)], [("CHL JPN ore", 10)])
    tables["flows"].loc[tables["flows"]["from_node"] == "abroad", "tonnes"] = 30
    origins = traced(tables)["origins"].query("country == 'JPN'")
    assert origins.set_index("origin")["tonnes"].to_dict() == approx({"CHL": 30, "JPN": 10})


def test_small_origins_and_suppliers_are_summed():
    miners = {f"M{number:02}": 0.01 * number for number in range(1, 21)} | {"CHL": 1000}
    hubs = {f"H{number}": 0.1 * number for number in range(1, 6)}
    world = World(
        [(f"{name} {MINE}", tonnes + 1.5 * (name == "CHL")) for name, tonnes in miners.items()],
        [(f"{name} JPN ore", tonnes) for name, tonnes in (miners | hubs).items()]
        + [(f"CHL {name} ore", tonnes) for name, tonnes in hubs.items()],
    )
    origins = world.origins("JPN", "ore", column="tonnes")
    assert (len(origins), origins["OTHER"]) == (11, approx(0.01 * sum(range(12))))
    assert world.routes("JPN", "ore", "CHL") == approx(
        {"CHL": 1000, "H5": 0.5, "H4": 0.4, "OTHER": 0.6}
    )


def test_the_worlds_use_of_each_miners_metal_is_its_output_less_losses():
    rng = np.random.default_rng(0)
    names = [f"C{number}" for number in range(6)]
    mined = rng.uniform(1, 100, 6)
    paths = [(f"{name} {MINE}", tonnes) for name, tonnes in zip(names, mined, strict=True)]
    trade, held = [], mined
    for market, process, product in [
        ("ore", "refining", "refined"),
        ("refined", "manufacturing", "goods"),
        ("goods", "use", "stock"),
    ]:
        # Each country passes on fixed shares of its whole market, imports included.
        passed = rng.uniform(0, 0.15, (6, 6)) * (1 - np.eye(6))
        supply = np.linalg.solve(np.eye(6) - passed.T, held)
        trade += [
            (f"{names[i]} {names[j]} {market}", supply[i] * passed[i, j])
            for i, j in zip(*np.nonzero(passed), strict=True)
        ]
        used = supply * (1 - passed.sum(axis=1))
        held = 0.9 * used
        for name, tonnes in zip(names, used, strict=True):
            paths += [(f"{name} {market} {process}", tonnes)]
            paths += [(f"{name} {process} {product}", 0.9 * tonnes)]
            paths += [(f"{name} {process} losses", 0.1 * tonnes)]
    result = World(paths, trade).result
    origins, keys = result["origins"], ["country", "market", "process"]
    assert origins.groupby(keys)["share"].sum().to_numpy() == approx(1)
    goods = origins.query("market == 'goods' and process == 'mining'")
    in_use = goods["share"] * goods["country"].map(pd.Series(used, names))
    assert in_use.groupby(goods["origin"]).sum().to_numpy() == approx(0.9**2 * mined)
    by_route = result["routes"].groupby([*keys, "origin"])["tonnes"].sum()
    assert by_route.to_dict() == approx(origins.set_index([*keys, "origin"])["tonnes"].to_dict())
