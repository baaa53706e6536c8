"""The conserving method on the tiny economy."""

import numpy as np
import pandas as pd
import pytest
import tiny_economy as tiny
from tiny_economy import BOUNDARY, CATHODE, FLOWS, MOTOR, ORE

from elemflow.errors import InputError
from elemflow.flows.intervals import interval_tables, run_draws
from elemflow.flows.series import solve_years

NOISY = {("production", MOTOR): 600, ("import", CATHODE): 25, ("export", MOTOR): 210}
MOTORS_MADE = {"element": "Cu", "flow_type": "production", "hs_code": "8501"}


def run(table="element_flows", **changes):
    return tiny.cells(tiny.solved(tiny.tables(**changes))[2011][table])


def total(found, flow_type, code):
    return sum(tonnes for key, tonnes in found.items() if key[:2] == (flow_type, code))


def test_a_balanced_table_comes_back_unchanged():
    assert run("mass_flows") == pytest.approx(FLOWS | BOUNDARY, rel=1e-9)


def test_copper_ends_in_the_accounts_worked_by_hand():
    assert {key: x for key, x in run().items() if key[0] in ("extraction", "outflow")} == (
        pytest.approx(
            {
                ("extraction", "resources", "A_COPO"): 100,
                ("outflow", "waste", "A_COPP"): 120 - 110,
                ("outflow", "waste", "A_MACH"): 100 - 450 / 5,
                ("outflow", "stock_addition", "A_WHEA"): 60 / 5,
                ("outflow", "stock_addition", "F_HOUS"): 240 / 5,
            }
        )
    )


@pytest.mark.parametrize("method", ["conserving", "proportional"])
def test_the_order_of_rows_does_not_matter(method):
    given = tiny.tables(statistics=NOISY)
    shuffled = {name: rows.sample(frac=1, random_state=1) for name, rows in given.items()}
    for name in ("mass_flows", "element_flows"):
        first, second = (tiny.solved(tables, method)[2011][name] for tables in (given, shuffled))
        pd.testing.assert_frame_equal(first, second, check_exact=True)


def test_a_weak_statistic_gives_way_to_firm_ones():
    given = tiny.tables(statistics={("production", MOTOR): 900})
    given["parts"].loc[given["parts"]["tonnes"] == 900, "score"] = 5
    found = tiny.cells(tiny.solved(given)[2011]["element_flows"])
    assert found["import", CATHODE, None] == pytest.approx(30, rel=0.01)
    # The factory can get 100 t of copper, and up to 15 t more from scrap and less loss.
    assert 85 < found["production", MOTOR, "A_MACH"] < 130
    assert total(found, "extraction", "unexplained") < 0.01


def test_a_machine_that_a_factory_buys_is_never_its_raw_material():
    flows = {("intermediate_use", MOTOR, "A_MACH"): 300}
    found = run(flows=flows, statistics=NOISY)
    bought = found["intermediate_use", MOTOR, "A_MACH"]
    assert found["outflow", "stock_addition", "A_MACH"] == pytest.approx(bought)


def test_mines_and_scrap_stop_at_their_limits_and_the_rest_is_unexplained():
    given = tiny.tables(
        constraints=[{**MOTORS_MADE, "tonnes": 400, "is_fixed": True}], resource_tonnes=102.0
    )
    found = tiny.cells(tiny.solved(given)[2011]["element_flows"])
    assert total(found, "extraction", "resources") == pytest.approx(102)
    assert total(found, "extraction", "waste") <= total(found, "outflow", "waste") + 15 + 1e-6
    assert total(found, "extraction", "unexplained") > 200


@pytest.mark.parametrize(
    ("stated", "low", "high"),
    [
        ({"tonnes": 80, "is_fixed": True}, 80, 80),
        ({"tonnes": 80, "sd_tonnes": 0.01}, 80, 80.01),
        ({"tonnes": 80, "score": 5}, 89, 90),
        ({"high_tonnes": 85}, 85, 85),
        ({"low_tonnes": 95}, 95, 95),
        ({"low_tonnes": 10, "high_tonnes": 500}, 90, 90),
    ],
)
def test_a_constraint_holds_as_firmly_as_it_is_stated(stated, low, high):
    made = run(constraints=[MOTORS_MADE | stated])["production", MOTOR, "A_MACH"]
    assert low - 1e-6 <= made <= high + 1e-6


@pytest.mark.parametrize(
    ("stated", "table", "key"),
    [
        ({"activity_code": "F_HOUS", "product_code": "C_MACH"}, "mass_flows", (MOTOR, "F_HOUS")),
        (
            {"element": "Cu", "account": "stock_addition", "activity_code": "A_WHEA"},
            "element_flows",
            ("stock_addition", "A_WHEA"),
        ),
    ],
)
def test_a_constraint_can_name_one_activity(stated, table, key):
    found = run(table, constraints=[{**stated, "tonnes": 30, "is_fixed": True}])
    assert [x for cell, x in found.items() if cell[1:] == key] == [pytest.approx(30)]


def test_a_withheld_ore_cell_does_not_turn_re_exports_into_a_mine():
    passing = {("production", ORE): 100, ("import", ORE): 220, ("export", ORE): 100}
    given = tiny.tables(statistics=passing, resource_tonnes=0.0)
    is_withheld = given["parts"].eval("flow_type == 'production' and product_code == @ORE")
    given["parts"].loc[is_withheld, ["basis", "score"]] = ["fallback", 5.0]
    found = tiny.cells(tiny.solved(given)[2011]["element_flows"])
    assert total(found, "extraction", "resources") == 0


def test_a_flow_can_be_fixed_at_zero():
    found = run(
        constraints=[{"flow_type": "import", "hs_code": "26", "tonnes": 0, "is_fixed": True}]
    )
    assert ("import", ORE, None) not in found


def test_conflicting_constraints_are_named():
    stated = [{**MOTORS_MADE, "tonnes": tonnes, "is_fixed": True} for tonnes in (80, 95)]
    with pytest.raises(InputError, match=r"(?s)XAA 2011.*mine.csv, row 2") as error:
        run(constraints=stated)
    assert "mine.csv, row 3" in str(error.value)


def test_a_constraint_on_no_flow_is_refused():
    with pytest.raises(InputError, match=r"mine.csv, row 2: XAA 2011 has no flow"):
        run(constraints=[{"flow_type": "export", "hs_code": "26", "tonnes": 5}])


def test_exports_beyond_supply_get_a_listed_source():
    result = tiny.solved(tiny.tables(statistics={("export", "C_WHEA"): 5000}))[2011]
    assert result["issues"][["code", "issue"]].values.tolist() == [
        ["C_WHEA", "exports_exceed_supply"]
    ]
    assert tiny.cells(result["mass_flows"])["export", "C_WHEA", None] == pytest.approx(5000, 0.01)


def test_exports_beyond_a_reported_output_come_from_inventories():
    found = run(statistics={("export", MOTOR): 600})
    assert found["production", MOTOR, "A_MACH"] == pytest.approx(90, rel=0.001)
    assert found["extraction", "stock_addition", "I_CHIN"] > (600 - 500) / 5


def test_a_farther_year_changes_no_nearer_one_and_scores_worse():
    few = tiny.solved(tiny.tables(statistics=NOISY, years=(2009, 2013)))
    many = tiny.solved(tiny.tables(statistics=NOISY, years=(2005, 2009, 2013, 2018)))
    for year in few:
        pd.testing.assert_frame_equal(few[year]["mass_flows"], many[year]["mass_flows"])
    scores = [
        many[y]["mass_flows"].query("flow_type == 'final_use'")["score"] for y in (2013, 2018)
    ]
    assert scores[0].max() < scores[1].min()


def test_a_year_starts_from_its_nearer_neighbour():
    stated = {"flow_type": "final_use", "hs_code": "85", "tonnes": 100, "is_fixed": True}
    given = tiny.tables(constraints=[stated], years=(2011, 2012))
    given["constraints"] = given["constraints"].query("year == 2011")
    found = {year: tiny.cells(result["mass_flows"]) for year, result in tiny.solved(given).items()}
    share = 100 / (100 + found[2011]["intermediate_use", MOTOR, "A_WHEA"])
    expected = 300 * (0.9 * share + 0.1 * 240 / 300)
    assert found[2012]["final_use", MOTOR, "F_HOUS"] == pytest.approx(expected, rel=0.01)


def test_draws_do_not_depend_on_their_batches():
    ((case, solver, _),) = solve_years(tiny.tables(statistics=NOISY), "conserving")
    whole, late = run_draws(case, solver, range(6)), run_draws(case, solver, range(3, 6))
    np.testing.assert_array_equal(whole.totals[3:], late.totals)


def test_an_interval_has_the_width_of_its_one_uncertain_input():
    given = tiny.tables()
    given["uncertainties"].loc[lambda rows: rows["source"] != "table", "relative_sd"] = 1e-4
    contents = given["contents"]
    contents.loc[contents["product_code"] == MOTOR, ["low", "high"]] = [0.15, 0.21]
    ((case, solver, _),) = solve_years(given, "conserving")
    result = interval_tables(case, [run_draws(case, solver, range(300))])
    exports = result["total_intervals"].set_index("measure").loc["exports"]
    assert exports["tonnes_low"] == pytest.approx(40 + 200 * 0.15, abs=1.5)
    assert exports["tonnes_high"] == pytest.approx(40 + 200 * 0.21, abs=0.6)
    drivers = result["drivers"].query("measure == 'exports'").sort_values("variance_share")
    assert drivers.iloc[-1][["error_kind", "error_source"]].tolist() == ["composition", MOTOR]
