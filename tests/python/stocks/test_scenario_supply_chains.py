import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from elemflow.footprints import System, calculate_accounts
from elemflow.stocks.supply_chains import trace_scenarios


@pytest.mark.parametrize("factor", [0.5, 12])
def test_demand_and_metal_inputs_scale_the_footprint(factor):
    """A car takes 2 t of copper and emits 1 t. A tonne of copper emits 3 t and takes 0.1 t."""
    system = System(
        sectors=pd.MultiIndex.from_tuples([("A", "car"), ("A", "food"), ("B", "copper")]),
        categories=pd.MultiIndex.from_tuples([("A", "homes"), ("A", "firms"), ("B", "homes")]),
        stressors=pd.Index(["CO2", "ore"]),
        flows=sparse.csr_array([[0.0, 0, 0], [0, 0, 0], [90, 0, 10]]),
        final_demand=sparse.csr_array([[6.0, 3, 36], [50, 0, 0], [0, 0, 0]]),
        output=np.array([45.0, 50, 100]),
        extensions=sparse.csr_array([[45.0, 500, 300], [0, 0, 100]]),
        direct=sparse.csr_array((2, 3)),
    )
    factors = pd.DataFrame(
        [
            ("A", "thrift", 2030, "input", "copper", factor),
            ("A", "thrift", 2030, "demand", "car", 2.0),
            ("A", "thrift", 2020, "demand", "car", 1.0),
        ],
        columns=["country", "scenario", "year", "kind", "product_code", "factor"],
    )
    amounts = trace_scenarios(calculate_accounts(system), factors, ["CO2", "ore"]).set_index(
        ["year", "stressor"]
    )
    copper = 18 * 2 * factor / (1 - 0.1)
    assert amounts["amount"].to_dict() == pytest.approx(
        {
            (2020, "ore"): 20,
            (2020, "CO2"): 9 + 3 * 20,
            (2030, "ore"): copper,
            (2030, "CO2"): 18 + 3 * copper,
        }
    )
