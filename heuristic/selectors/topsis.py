"""TOPSIS, with the vector normalisation that TOPKOR uses."""

from numpy.typing import ArrayLike

from .matrix import Floats, closeness, decision, distance, gaps_to_ideals


def topsis(matrix: ArrayLike, weights: ArrayLike, benefit: ArrayLike | None = None) -> Floats:
    """The closeness of each row, from 0 to 1. Higher is better. Arguments as for `topkor`."""
    from_best, from_worst = gaps_to_ideals(decision(matrix, weights, benefit))
    return closeness(distance(from_worst), distance(from_best))
