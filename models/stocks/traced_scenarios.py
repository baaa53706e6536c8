"""Footprints of a scenario's goods. One row per country, scenario, year and stressor."""

from elemflow.build.footprint_store import load_accounts
from elemflow.stocks.supply_chains import trace_scenarios


def model(dbt, session):
    runs = dbt.ref("footprint_runs").filter("source = 'hybrid' and is_solved").df()
    factors = dbt.ref("scenario_factors").df()
    stressors = dbt.ref("footprint_stressor_list").filter(
        "source = 'hybrid' and (element is not null or is_greenhouse_total)"
    )
    accounts = load_accounts(runs["folder"].iloc[0]) if len(runs) and len(factors) else None
    return trace_scenarios(accounts, factors, sorted(stressors.df()["stressor"]))
