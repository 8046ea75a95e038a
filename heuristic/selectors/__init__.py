"""Selectors score the rows of a decision matrix. A higher score is better."""

from .fitness import fitness
from .index import index
from .matrix import Selector
from .topkor import topkor
from .topsis import topsis
from .vikor import vikor

__all__ = ["Selector", "fitness", "index", "topkor", "topsis", "vikor"]
