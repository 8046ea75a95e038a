"""Which order to branch on, and what each branch may still use."""

import numpy as np

from ...core.shop import Ints
from ...core.subproblem import Subproblem
from ...core.symmetry import twin_units
from .context import Context
from .pricing import Floats


def least_decided(context: Context, routes: Ints, share: Floats) -> int:
    """The favourite route of the order whose choice is most in doubt, long orders first."""
    grid = context.grid
    first, order = context.groups(routes)
    favourite = np.maximum.reduceat(share, first)[order]
    length = grid.tail[grid.first_operation[routes]] + 1.0
    candidate = (share == favourite) & (np.bincount(order)[order] > 1)
    return int(routes[np.where(candidate, (1.02 - favourite) * length, -np.inf).argmax()])


def unit_kinds(subproblem: Subproblem) -> Ints:
    """Number the units so that only twins get the same number."""
    kinds = np.arange(len(subproblem.shop.instance.units))
    for twins in twin_units(subproblem):
        kinds[twins] = twins[0]
    return kinds


def with_twins(context: Context, kinds: Ints, routes: Ints, route: int) -> Ints:
    """The route, and its order's routes at identical units that are open to the same orders.

    A plan that takes one of the others has a mirror image of equal cost that takes `route`.
    """
    a = context.arrays
    orders, units = a.route_order[routes], a.route_unit[routes]
    here = orders[units == a.route_unit[route]]
    alike = routes[(orders == a.route_order[route]) & (kinds[units] == kinds[a.route_unit[route]])]
    return np.array([r for r in alike if np.array_equal(orders[units == a.route_unit[r]], here)])
