"""VIKOR: a compromise between the sum of the shortfalls and the largest one."""

from numpy.typing import ArrayLike

from .matrix import Floats, compromise, decision, stretched


def vikor(
    matrix: ArrayLike, weights: ArrayLike, benefit: ArrayLike | None = None, *, v: float = 0.5
) -> Floats:
    """1 - Q for each row, so that higher is better, as for `topkor`, whose arguments it takes."""
    problem = decision(matrix, weights, benefit)
    shortfalls = problem.weights * stretched(problem.costs)
    return 1 - compromise(shortfalls.sum(axis=0), shortfalls.max(axis=0), v)
