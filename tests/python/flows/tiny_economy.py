"""A made-up economy that balances, small enough to check by hand.

A mine and imports give a smelter 120 t of copper in ore. It makes 110 t of cathode. A factory
turns 100 t of cathode and 400 t of steel into 450 t of motors, which are a fifth copper.
"""

from pathlib import Path

import pandas as pd

from elemflow.flows.series import solve_years
from elemflow.flows.tables import solution_tables

SEEDS = Path(__file__).parents[3] / "seeds" / "flows"
ORE, CATHODE, MOTOR = "C_COPO_260300", "C_COPP_740311", "C_MACH_850110"
PRODUCTS = {
    ORE: ("ore", 1.0),
    "C_COPO_others": ("ore", 0),
    CATHODE: ("refined", 1.0),
    "C_COPP_others": ("refined", 0),
    MOTOR: ("finished", 0.2),
    "C_MACH_others": ("finished", 0),
    "C_STEL": ("semi_finished", 0),
    "C_WHEA": ("intermediate", 0),
}
ROLES = {
    "A_COPO": "mine",
    "A_COPP": "metal",
    "A_MACH": "machinery",
    "A_WHEA": "other",
    "F_HOUS": "household",
    "I_CHIN": "inventory",
}
FLOWS = {
    ("production", ORE, "A_COPO"): 100,
    ("import", ORE, None): 20,
    ("intermediate_use", ORE, "A_COPP"): 120,
    ("production", CATHODE, "A_COPP"): 110,
    ("import", CATHODE, None): 30,
    ("export", CATHODE, None): 40,
    ("intermediate_use", CATHODE, "A_MACH"): 100,
    ("import", "C_STEL", None): 400,
    ("intermediate_use", "C_STEL", "A_MACH"): 400,
    ("production", MOTOR, "A_MACH"): 450,
    ("import", MOTOR, None): 50,
    ("export", MOTOR, None): 200,
    ("intermediate_use", MOTOR, "A_WHEA"): 60,
    ("final_use", MOTOR, "F_HOUS"): 240,
    ("production", "C_WHEA", "A_WHEA"): 1000,
    ("final_use", "C_WHEA", "F_HOUS"): 1000,
}
BOUNDARY = {
    ("extraction", "resources", "A_COPO"): 100,
    ("outflow", "waste", "A_COPP"): 10,
    ("outflow", "waste", "A_MACH"): 50,
    ("extraction", "resources", "A_WHEA"): 1000,
    ("outflow", "stock_addition", "A_WHEA"): 60,
    ("outflow", "stock_addition", "F_HOUS"): 240,
    ("outflow", "waste", "F_HOUS"): 1000,
}
STATISTICS = {
    key[:2]: tonnes for key, tonnes in FLOWS.items() if key[0] in ("production", "import", "export")
}
TABLE_SCORE, BOUNDARY_SCORE = 2.0, 4.0
CONSTRAINT_COLUMNS = [
    *("file", "row_number", "element", "flow_type", "product_code", "hs_code", "activity_code"),
    *("account", "tonnes", "score", "sd_tonnes", "low_tonnes", "high_tonnes", "is_fixed"),
]


def frame(rows, *keys, value="tonnes"):
    return pd.DataFrame([(*key, float(x)) for key, x in rows.items()], columns=[*keys, value])


def tables(statistics=None, flows=None, constraints=(), years=(2011,), resource_tonnes=100.0):
    """The solver's input. `statistics` and `flows` replace entries; 0 removes one."""
    years = pd.DataFrame({"year": years})
    products = pd.DataFrame(
        [(code, *facts) for code, facts in PRODUCTS.items()],
        columns=["product_code", "stage", "mass_fraction"],
    )
    products["exiobase_code"] = products["product_code"].str[:6]
    products["hs_code"] = products["product_code"].str.extract(r"(\d{6})")
    table = frame(FLOWS | (flows or {}), "flow_type", "code", "activity_code", value="amount")
    table["exiobase_code"] = table["code"].str[:6]
    table = table[table["amount"] > 0].assign(score=TABLE_SCORE)
    patterns = table.dropna().assign(country="XAA", side="user")
    patterns.loc[patterns["flow_type"] == "production", "side"] = "maker"
    totals = patterns.groupby(["side", "exiobase_code"])["amount"].transform("sum")
    parts = frame(STATISTICS | (statistics or {}), "flow_type", "product_code").query("tonnes > 0")
    stated = [
        {"file": "mine.csv", "row_number": row, "is_fixed": False, "score": 1.0, **constraint}
        for row, constraint in enumerate(constraints, start=2)
    ]
    contents = products[["product_code", "mass_fraction"]].assign(
        origin="ANY", element="Cu", low=None, high=None, score=2.0, source="made up"
    )
    return {
        "cases": years.assign(country="XAA", base_year=2011, is_whole_world=False),
        "elements": pd.DataFrame({"element": ["Cu"]}),
        "products": products.drop(columns="mass_fraction").assign(
            is_durable=products["stage"] == "finished", is_mass=True
        ),
        "activities": pd.DataFrame(
            [(a, role, "industry" if a[0] == "A" else "final_demand") for a, role in ROLES.items()],
            columns=["activity_code", "activity_role", "activity_type"],
        ),
        "affinities": pd.DataFrame(columns=["product_code", "activity_role", "affinity"]),
        "contents": contents.assign(source_row=contents["product_code"]).merge(years, "cross"),
        "parts": parts.merge(years, "cross").assign(
            origin="ANY", basis="reported", error_kind="reporter", error_source="XAA", score=1.0
        ),
        "table": table,
        "boundary": frame(BOUNDARY, "flow_type", "account", "activity_code").assign(
            score=BOUNDARY_SCORE
        ),
        "patterns": patterns.assign(share=patterns["amount"] / totals),
        "limits": pd.DataFrame(
            {"element": ["Cu"], "resource_tonnes": [resource_tonnes], "old_scrap_tonnes": [15.0]}
        ),
        "constraints": pd.DataFrame(stated, columns=CONSTRAINT_COLUMNS).merge(years, "cross"),
        "uncertainties": pd.read_csv(SEEDS / "uncertainties.csv"),
        "measures": pd.read_csv(SEEDS / "measures.csv"),
        "parameters": pd.read_csv(SEEDS / "method_parameters.csv"),
    }


def solved(given, method="conserving"):
    """The result tables by year."""
    return {
        case.year: solution_tables(case, solution)
        for case, _, solution in solve_years(given, method)
    }


def cells(flows, least_tonnes=1e-6):
    """Tonnes, keyed like FLOWS and BOUNDARY."""
    rows = flows[flows["tonnes"] > least_tonnes].astype(object)
    rows = rows.where(rows.notna(), None)
    return {
        (row.flow_type, row.product_code or row.account, row.activity_code): row.tonnes
        for row in rows.itertuples()
    }
