"""A linear goal in non-negative whole numbers, so that methods compare plans exactly."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import floor

import numpy as np

from ..problem.goals import Linear
from ..problem.numbers import Exact, common_divisor
from ..problem.objectives import OBJECTIVES
from .plan import Plan, plan_routes, start_ticks
from .shop import Ints, Shop
from .tolerance import goal_tolerance

# No plan costs more, so a cost is exact as a float and sums of a few fit 64 bits.
MAX_COST = 2**53


@dataclass(frozen=True, eq=False)
class Costs:
    """A plan costs completion * (sum of orders' ends) + makespan * (last end) + its choices.

    Coefficients are rounded down, so `value(cost)` never exceeds the goal's true value, and a
    bound on the cost is a bound on the goal.

    Attributes:
        completion: The cost of a tick of each order's completion time.
        makespan: The cost of a tick of the makespan.
        route: The cost of each route; 0 for each order's cheapest.
        option: The cost of each option; 0 for each operation's cheapest.
        unit: The goal's value of a cost of 1.
        offset: The goal's value of a cost of 0.
        exact: Whether nothing was rounded, here or in the shop.
        tolerance: The gap, in the goal's values, within which a schedule counts as optimal.
    """

    completion: int
    makespan: int
    route: Ints
    option: Ints
    unit: Fraction
    offset: Fraction
    exact: bool
    tolerance: Fraction

    @property
    def slack(self) -> int:
        """The gap in cost at which a method may stop; the rest of the tolerance is for rounding."""
        return floor(self.tolerance / self.unit / 2)

    @property
    def needs_sequencing(self) -> bool:
        """Whether time matters."""
        return bool(self.completion or self.makespan)

    def value(self, cost: int) -> Fraction:
        """A cost in the goal's values."""
        return self.offset + cost * self.unit

    def cost_at_most(self, value: Exact) -> int:
        """A cost that no plan exceeds whose goal value is at most `value`."""
        return min(floor((value - self.offset) / self.unit), MAX_COST)

    def of(self, shop: Shop, plan: Plan) -> int:
        """The cost of a plan."""
        routes = plan_routes(shop, plan)
        cost = int(self.route[np.unique(routes)].sum() + self.option[plan].sum())
        if self.needs_sequencing:
            ends = np.zeros(len(shop.routes), np.int64)
            np.maximum.at(ends, routes, start_ticks(shop, plan) + shop.arrays.option_time[plan])
            cost += self.completion * int(ends.sum()) + self.makespan * int(ends.max())
        return cost


def make_costs(shop: Shop, goal: Linear) -> Costs:
    """Scale the goal to whole numbers: exactly if that fits, else well within its tolerance."""
    a, orders = shop.arrays, len(shop.instance.orders)
    terms = [(Fraction(factor), OBJECTIVES[name]) for name, factor in goal.factors.items()]
    per_tick = [sum(f for f, t in terms if t.ends == ends) * shop.tick for ends in ("sum", "max")]
    # Options are kept in multiples of this factor, so that most are ints, for speed.
    factor = common_divisor(f for f, t in terms if t.option)
    by_option: list[Exact] = [0] * len(shop.options)
    for weight, of_option in [(int(f / factor), t.option) for f, t in terms if f and t.option]:
        by_option = [
            v + weight * of_option(o) for v, o in zip(by_option, shop.options, strict=True)
        ]

    # Each operation's cheapest option moves into its route, each order's cheapest route into
    # the offset.
    extra: list[Exact] = []
    route_values, dearest = [], []
    for order, route in zip(shop.route_orders, shop.routes, strict=True):
        least: Exact = 0
        most: Exact = 0
        for operation in route.operations:
            costs = by_option[len(extra) : len(extra) + len(operation)]
            cheapest = min(costs)
            extra += [cost - cheapest for cost in costs]
            least, most = least + cheapest, most + max(costs)
        fixed = sum(f * t.route(order, route) for f, t in terms if t.route)
        route_values.append(fixed + factor * least)
        dearest.append(fixed + factor * most)
    spans = [slice(a.first_route[i], a.first_route[i + 1]) for i in range(orders)]
    base = [min(route_values[span]) for span in spans]
    route_values = [value - base[i] for value, i in zip(route_values, a.route_order, strict=True)]
    ceiling = (per_tick[0] * orders + per_tick[1]) * max(1, shop.horizon)
    ceiling += sum(max(dearest[span]) for span in spans) - sum(base)

    tolerance = goal_tolerance(shop.instance, goal)
    divisor = common_divisor([*per_tick, *route_values, *(factor * cost for cost in set(extra))])
    roundings = orders * (1 + int(np.diff(a.first_operation).max()))
    if all(per_tick):
        # Only one weight on time can be made whole; the other loses up to a unit per tick.
        roundings += shop.horizon
    unit = _unit(divisor, tolerance / (4 * roundings), Fraction(ceiling, MAX_COST), per_tick)
    scaled = {cost: factor * cost // unit for cost in set(extra)}
    return Costs(
        completion=per_tick[0] // unit,
        makespan=per_tick[1] // unit,
        route=np.array([value // unit for value in route_values], np.int64),
        option=np.array([scaled[cost] for cost in extra], np.int64),
        unit=unit,
        offset=Fraction(goal.offset + sum(base)),
        exact=divisor % unit == 0 and (shop.exact or not any(per_tick)),
        tolerance=tolerance,
    )


def _unit(
    divisor: Fraction, wanted: Fraction, finest: Fraction, per_tick: Sequence[Fraction]
) -> Fraction:
    """The common divisor if it is coarse enough, else a unit in which a tick's cost is whole."""
    unit = max(wanted, finest)
    if not divisor or divisor >= unit:
        return divisor or Fraction(1)
    weight = per_tick[0] or per_tick[1]
    if weight >= unit:
        return weight / (weight // unit)
    return weight if weight >= finest > 0 else unit
