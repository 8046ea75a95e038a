"""The selector of CGA, the paper's classical genetic algorithm."""

from numpy.typing import ArrayLike

from .matrix import Floats, decision, stretched


def fitness(matrix: ArrayLike, weights: ArrayLike, benefit: ArrayLike | None = None) -> Floats:
    """Eq. 26: the weighted sum of each row's place from the worst, 0, to the best, 1."""
    problem = decision(matrix, weights, benefit)
    total: Floats = (problem.weights * stretched(-problem.costs)).sum(axis=0)
    return total
