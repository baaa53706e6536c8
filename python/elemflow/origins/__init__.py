"""Where the element in each country's markets was mined and refined."""

from elemflow.origins.tables import trace_origins

__all__ = ["trace_origins"]
