"""The genetic algorithm of the paper's section 4. Its variants differ only in the selector."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Final

from ..selectors import Selector, fitness, index, topkor, topsis, vikor
from .engine import Evolution, evolve, warm_up
from .settings import GASettings

ALGORITHMS: Final[Mapping[str, Selector]] = MappingProxyType(
    {"ga-topkor": topkor, "cga": fitness, "ga-topsis": topsis, "ga-vikor": vikor, "ga-index": index}
)

__all__ = ["ALGORITHMS", "Evolution", "GASettings", "evolve", "warm_up"]
