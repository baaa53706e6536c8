"""Stocks and scrap. One row per country, element, end use (or total), scenario and year."""

from functools import partial

from elemflow.build import read_settings, run_tasks
from elemflow.stocks.projection import StockTables, combine, project


def model(dbt, session):
    settings = read_settings(dbt.ref("settings"))
    tables = StockTables(
        stock_series=dbt.ref("stock_series").df(),
        given_tonnes=dbt.ref("given_tonnes").filter("is_used").df(),
        lifetime_mixes=dbt.ref("lifetime_mixes").df(),
        scenario_points=dbt.ref("scenario_points").df(),
        process_scrap_ratios=dbt.ref("process_scrap_ratios").df(),
    )
    projections = run_tasks(
        partial(project, n_draws=settings.draws), tables.split("country"), label="Stocks of"
    )
    return combine(list(projections.values()))
