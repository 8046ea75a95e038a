"""The best known schedules and bounds of the shipped instances. `solve` never reads them."""

from .records import Best, BestKnown, load

__all__ = ["Best", "BestKnown", "load"]
