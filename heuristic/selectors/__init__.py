"""Selectors score the rows of a decision matrix. A higher score is better.

TOPKOR sets TOPSIS's distance from the worst against VIKOR's compromise index. `fitness` is the
selector of CGA, the paper's classical genetic algorithm.
"""

from collections.abc import Callable

from numpy.typing import ArrayLike

from .matrix import Floats, closeness, compromise, decision, distance, gaps_to_ideals, stretched

__all__ = ["Selector", "fitness", "index", "topkor", "topsis", "vikor"]

# (matrix, weights, benefit) -> a score for each row. It may also take `v` and `values` by name.
Selector = Callable[..., ArrayLike]


def topkor(
    matrix: ArrayLike, weights: ArrayLike, benefit: ArrayLike | None = None, *, v: float = 0.5
) -> Floats:
    """Score the alternatives of a decision matrix by TOPKOR, the paper's Eq. 18-25.

    Args:
        matrix: A row for each alternative and a column for each criterion.
        weights: One for each column, used as given.
        benefit: True for each column in which more is better. By default all are costs.
        v: The weight of the distance from the ideal against the regret, from 0 to 1.

    Returns: An array with the closeness of each row, from 0 to 1. Higher is better.
    Raises: `InputError` if the shapes do not match or a number is out of range.

    Examples:
        >>> dfjsp.heuristic.topkor([[1, 4], [2, 2], [4, 4]], [0.5, 0.5]).argsort().tolist()
        [2, 0, 1]
    """
    from_best, from_worst = gaps_to_ideals(decision(matrix, weights, benefit))  # Eq. 18-21
    regret = from_best.max(axis=0)  # Eq. 23
    q = compromise(distance(from_best), regret, v)  # Eq. 22 and 24
    return closeness(distance(from_worst), q)  # Eq. 22 and 25


def topsis(matrix: ArrayLike, weights: ArrayLike, benefit: ArrayLike | None = None) -> Floats:
    """Score the alternatives by TOPSIS. The arguments are those of `topkor`.

    Returns: An array with the closeness of each row, from 0 to 1. Higher is better.
    Raises: `InputError` as `topkor` does.

    Examples:
        >>> scores = dfjsp.heuristic.topsis([[1, 4], [2, 2], [4, 4]], [0.5, 0.5])
    """
    from_best, from_worst = gaps_to_ideals(decision(matrix, weights, benefit))
    return closeness(distance(from_worst), distance(from_best))


def vikor(
    matrix: ArrayLike, weights: ArrayLike, benefit: ArrayLike | None = None, *, v: float = 0.5
) -> Floats:
    """Score the alternatives by VIKOR. The arguments are those of `topkor`.

    Returns: An array with 1 - Q for each row, so that higher is better.
    Raises: `InputError` as `topkor` does.

    Examples:
        >>> scores = dfjsp.heuristic.vikor([[1, 4], [2, 2], [4, 4]], [0.5, 0.5])
    """
    problem = decision(matrix, weights, benefit)
    shortfalls = problem.weights * stretched(problem.costs)
    return 1 - compromise(shortfalls.sum(axis=0), shortfalls.max(axis=0), v)


def fitness(matrix: ArrayLike, weights: ArrayLike, benefit: ArrayLike | None = None) -> Floats:
    """Eq. 26: the weighted sum of each row's place from the worst, 0, to the best, 1."""
    problem = decision(matrix, weights, benefit)
    total: Floats = (problem.weights * stretched(-problem.costs)).sum(axis=0)
    return total


def index(matrix: ArrayLike, weights: ArrayLike, benefit: ArrayLike, *, values: Floats) -> Floats:
    """Rank by the goal's own values, which for the default goal are Eq. 27's index."""
    return -values
