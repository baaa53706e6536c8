"""How far the made-up statistics stray from the truth."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Noise:
    """Standard deviations of logarithms, and shares of the cells affected."""

    trade_sd: float = 0.04  # between reporters of unreliability 1
    price_sd: float = 0.12
    missing_weight_share: float = 0.04
    production_sd: float = 0.03
    piece_weight_sd: float = 0.08
    confidential_share: float = 0.15
    table_row_sd: float = 0.25
    table_cell_sd: float = 0.25
