"""A bound that needs no slots, for shops so large that slots are longer than operations.

It is that of Eastman, Even and Isaacs (1964) for identical machines. docs/lagrangian.md shows why
it holds here.
"""

from fractions import Fraction

import numpy as np

from ...core.subproblem import Subproblem, by_order, least_by_route


def pooled_bound(subproblem: Subproblem) -> int:
    """The cost of the ends if all machines shared each order's least work."""
    a, ends = subproblem.shop.arrays, subproblem.costs.ends
    work = by_order(a, least_by_route(a, a.option_time)).tolist()
    machines, start = len(np.unique(a.option_machine)), int(a.release.min())

    def weighted_ends(weights: list[int]) -> int:
        orders = [(time, weight) for time, weight in zip(work, weights, strict=True) if weight]
        done = total = 0
        for time, weight in sorted(orders, key=lambda order: Fraction(*order)):
            done += time
            total += weight * (2 * done + (machines - 1) * time)
        return start * sum(weights) - (-total // (2 * machines))

    rate, tardy = (by_order(a, each) for each in (ends.rate, ends.tardy))
    allowance = sum(np.maximum.reduceat(ends.allowance, a.first_route[:-1]).tolist())
    return max(weighted_ends(rate.tolist()), weighted_ends((rate + tardy).tolist()) - allowance)
