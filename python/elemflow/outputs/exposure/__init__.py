"""What in a country depends on one miner or refiner, directly and through third countries."""

from elemflow.outputs.exposure.printing import exposure

__all__ = ["exposure"]
