"""The problem that the conserving method hands to `balance`, for one case of a finished build."""

from pathlib import Path
from typing import Any
from unittest import mock

from elemflow.build.solving import country_tables
from elemflow.flows import solution
from elemflow.flows.case import build_case
from elemflow.flows.conserving import Conserving


def real_problem(output_dir: Path, country: str, year: int) -> dict[str, Any]:
    """Keyword arguments for `balance`."""
    case = build_case(country_tables(output_dir / "work" / "flow_inputs", country), year)
    with mock.patch.object(solution, "balance", wraps=solution.balance) as spy:
        Conserving(case).solve()
    prior, constraints = spy.call_args.args
    return {"prior": prior, "constraints": constraints, **spy.call_args.kwargs}
