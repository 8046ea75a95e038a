"""Tabu search for the makespan and the latest delivery."""

from .network import applies
from .search import Search
from .walker import warm_up

__all__ = ["Search", "applies", "warm_up"]
