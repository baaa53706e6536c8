"""Footprints: input-output models, their accounts, and consistency with national accounts."""

from elemflow.footprints.accounts import Accounts, calculate_accounts, scenario_footprints
from elemflow.footprints.constructs import (
    SupplyUse,
    by_product_technology,
    commodity_technology,
    industry_technology,
)
from elemflow.footprints.foreground import insert_foreground
from elemflow.footprints.leontief import UnsolvableError
from elemflow.footprints.linking import link_tables
from elemflow.footprints.national import national_table
from elemflow.footprints.snac import insert_national_table
from elemflow.footprints.system import System

__all__ = [
    "Accounts",
    "SupplyUse",
    "System",
    "UnsolvableError",
    "by_product_technology",
    "calculate_accounts",
    "commodity_technology",
    "industry_technology",
    "insert_foreground",
    "insert_national_table",
    "link_tables",
    "national_table",
    "scenario_footprints",
]
