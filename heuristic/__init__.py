"""Heuristics: the genetic algorithms, their selectors, and local search."""

from .ga import GASettings, evolve
from .selectors import topkor, topsis, vikor

__all__ = ["GASettings", "evolve", "topkor", "topsis", "vikor"]
