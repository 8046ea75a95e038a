"""Rows in `MU` and `Y` alone, as limits that every method can keep."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ...core.costs import MAX_COST
from ...core.shop import Shop
from ...core.subproblem import Limit, feasibility
from ...problem.numbers import Exact, common_divisor
from .rows import CHOICES, Key, Row, kinds

# The local search has a table of all limits by all options.
_MAX_CELLS = 20_000_000


class Limits(NamedTuple):
    """Every schedule that keeps the rows keeps the limits.

    Attributes:
        are_exact: Whether the reverse holds too.
    """

    limits: tuple[Limit, ...]
    are_exact: bool


class Limiter:
    """Makes the limits of one shop.

    Attributes:
        number: The shop's number for the route of each `MU`, and for the option of each `Y`.
    """

    def __init__(self, shop: Shop) -> None:
        a = self._arrays = shop.arrays
        self._free = feasibility(shop).costs
        route = a.operation_route[a.option_operation]
        routes = zip((a.route_order + 1).tolist(), (a.route_unit + 1).tolist(), strict=True)
        options = np.column_stack(
            [
                a.route_order[route],
                a.option_operation - a.first_operation[route],
                a.route_unit[route],
                a.option_machine - a.first_machine[a.route_unit[route]],
            ]
        )
        self.routes: list[Key] = [("MU", index) for index in routes]
        self.options: list[Key] = [("Y", tuple(index)) for index in (options + 1).tolist()]
        self.number = {key: n for keys in (self.routes, self.options) for n, key in enumerate(keys)}

    def limits(self, rows: Iterable[Row]) -> Limits:
        """For rows in `MU` and `Y` alone."""
        limits: list[Limit] = []
        bans: list[Limit] = []
        are_exact = True
        for row in rows:
            limit, is_exact = self._limit(row)
            are_exact &= is_exact
            if limit.cap < limit.costs.ceiling:
                (limits if limit.cap else bans).append(limit)
        if bans:  # They all say that some choices are never made, so one limit does for them.
            route, option = (
                np.any([getattr(ban.costs, part) for ban in bans], axis=0).astype(np.int64)
                for part in ("route", "option")
            )
            ceiling = int(route.sum() + option.sum())
            limits.insert(
                0, Limit(replace(self._free, route=route, option=option, ceiling=ceiling), 0)
            )
        room = max(8, _MAX_CELLS // len(self.options))
        return Limits(tuple(limits[:room]), are_exact and len(limits) <= room)

    def is_on_units(self, row: Row) -> bool:
        """Whether only the orders' units matter to the row."""
        used = kinds([row])
        return used <= {"MU"} or (used <= CHOICES and not self._limit(row)[0].costs.option.any())

    def _limit(self, row: Row) -> tuple[Limit, bool]:
        """As in `Costs`, an operation's cheapest option and an order's cheapest route cost 0."""
        a = self._arrays
        by_route: dict[int, Exact] = defaultdict(int)
        by_option: dict[int, Exact] = defaultdict(int)
        for key, coefficient in row.terms.items():
            (by_route if key[0] == "MU" else by_option)[self.number[key]] = coefficient
        ceiling: Exact = 0
        for operation in {int(a.option_operation[option]) for option in by_option}:
            least, spread = _to_zero(by_option, range(*a.first_option[operation : operation + 2]))
            by_route[int(a.operation_route[operation])] += least
            ceiling += spread
        cap = row.forgiving_cap
        for order in {int(a.route_order[route]) for route in by_route}:
            least, spread = _to_zero(by_route, range(*a.first_route[order : order + 2]))
            cap, ceiling = cap - least, ceiling + spread
        divisor = common_divisor([*by_route.values(), *by_option.values()]) or Fraction(1)
        unit = max(divisor, Fraction(8 * ceiling, MAX_COST))
        route, option = self._free.route.copy(), self._free.option
        route[list(by_route)] = [cost // unit for cost in by_route.values()]
        if any(by_option.values()):
            option = option.copy()
            option[list(by_option)] = [cost // unit for cost in by_option.values()]
        costs = replace(self._free, route=route, option=option, ceiling=ceiling // unit)
        return Limit(costs, max(-1, min(cap // unit, MAX_COST))), unit == divisor


def _to_zero(costs: dict[int, Exact], choices: range) -> tuple[Exact, Exact]:
    """Take the least cost off each of the choices. Gives that cost, and the most that is left."""
    least = min(costs[choice] for choice in choices)
    for choice in choices:
        costs[choice] -= least
    return least, max(costs[choice] for choice in choices)
