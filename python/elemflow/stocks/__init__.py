"""Stocks in use by cohort, the scrap they give back, and scenarios."""

from elemflow.stocks.cohorts import Stocks, inflow_driven, stock_driven
from elemflow.stocks.lifetimes import Lifetime, cohort_survival_matrix, survival_matrix

__all__ = [
    "Lifetime",
    "Stocks",
    "cohort_survival_matrix",
    "inflow_driven",
    "stock_driven",
    "survival_matrix",
]
