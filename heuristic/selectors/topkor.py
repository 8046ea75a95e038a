"""TOPKOR: TOPSIS's distance from the worst, set against VIKOR's compromise index."""

from numpy.typing import ArrayLike

from .matrix import Floats, closeness, compromise, decision, distance, gaps_to_ideals


def topkor(
    matrix: ArrayLike, weights: ArrayLike, benefit: ArrayLike | None = None, *, v: float = 0.5
) -> Floats:
    """The closeness of each row, from 0 to 1, by the paper's Eq. 18-25. Higher is better.

    Args:
        matrix: A row for each alternative and a column for each criterion.
        weights: One for each column, used as given.
        benefit: True for each column in which more is better. By default all are costs.
        v: The weight of the distance from the ideal against the regret, from 0 to 1.
    """
    from_best, from_worst = gaps_to_ideals(decision(matrix, weights, benefit))  # Eq. 18-21
    regret = from_best.max(axis=0)  # Eq. 23
    q = compromise(distance(from_best), regret, v)  # Eq. 22 and 24
    return closeness(distance(from_worst), q)  # Eq. 22 and 25
