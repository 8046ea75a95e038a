"""Exact fronts without a solver, put together from parts that cannot delay each other."""

from collections.abc import Iterator
from functools import cache, partial, reduce
from itertools import pairwise, product
from math import prod

import numpy as np

from .archive import Archive, Space
from .labels import Labels, TooLarge, combine, covered, nothing_planned, union
from .sequences import Sequencer, Tails

_MAX_ASSIGNMENTS = 2**14
# A label has a column for each order and each machine of a unit.
_MAX_ORDERS = 14
_MAX_MACHINES = 64

_Group = tuple[int, ...]  # The routes that one unit is given.


def by_orders(archive: Archive) -> Iterator[None]:
    """Complete a front on which time does not matter, so that every order is independent."""
    space, tails = archive.space, Tails(archive.space)
    if space.limits:  # They tie the orders' choices together.
        raise TooLarge
    labels = nothing_planned(len(space.names))
    for routes in _routes_by_order(space):
        choices = union([tails.alone(route) for route in routes]).minimal()
        labels = combine(labels, choices, space.is_peak)
        yield
    archive.labels, archive.complete = labels, True


def by_units(archive: Archive) -> Iterator[None]:
    """Complete any front of a small instance: given the assignment, units are independent."""
    space, tails = archive.space, Tails(archive.space)
    together = partial(combine, is_maximum=space.is_peak)

    @cache
    def without_waiting(group: _Group) -> Labels:
        return reduce(together, map(tails.alone, group))

    fronts: dict[_Group, Labels] = {}
    has_rules = space.shop.arrays.rules.apply
    for groups in _assignments(space):
        while True:
            parts = [fronts.get(group) or without_waiting(group) for group in groups]
            labels = reduce(together, parts)
            unsolved = [g for g in groups if g not in fronts and (len(g) > 1 or has_rules)]
            if not unsolved:
                archive.add(labels)
                break
            if covered(labels.costs, archive.labels.costs).all():
                break  # Waiting can only make these labels worse.
            group = min(unsolved, key=len)
            fronts[group] = yield from Sequencer(space, tails, group).front()
        yield
    archive.complete = True


def _routes_by_order(space: Space) -> list[range]:
    return [range(*span) for span in pairwise(space.shop.arrays.first_route.tolist())]


def _assignments(space: Space) -> list[list[_Group]]:
    """Every way to share out the orders. Even ones are cheap to sequence, so they come first."""
    a, choices = space.shop.arrays, _routes_by_order(space)
    # Labels have no column for a machine's load, and only rounded times to hold to a deadline.
    if (
        any(costs.workload for costs in space.columns)
        or (space.shop.has_deadlines and not space.shop.exact)
        or len(choices) > _MAX_ORDERS
        or prod(map(len, choices)) > _MAX_ASSIGNMENTS
        or np.diff(a.first_machine).max() > _MAX_MACHINES
    ):
        raise TooLarge
    unit_of = a.route_unit.tolist()

    def grouped(routes: tuple[int, ...]) -> list[_Group]:
        units = sorted({unit_of[route] for route in routes})
        return [tuple(route for route in routes if unit_of[route] == unit) for unit in units]

    allowed = (routes for routes in product(*choices) if space.allows(list(routes)))
    return sorted(map(grouped, allowed), key=lambda groups: max(map(len, groups)))
