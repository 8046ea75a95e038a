"""The selector that needs no decision method: the goal itself."""

from numpy.typing import ArrayLike

from .matrix import Floats


def index(matrix: ArrayLike, weights: ArrayLike, benefit: ArrayLike, *, values: Floats) -> Floats:
    """Rank by the goal's own values, which for the default goal are Eq. 27's index."""
    return -values
