"""A linear goal in non-negative whole numbers, so that methods compare plans exactly."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from math import ceil, floor
from typing import NamedTuple

import numpy as np

from ..problem.due_dates import last_on_time
from ..problem.goals import Linear
from ..problem.numbers import Exact, common_divisor, exact
from ..problem.objectives import OBJECTIVES, Objective
from ..problem.parts import Order, Route
from .ends import EndCosts
from .plan import Plan, machine_loads, plan_routes, route_ends
from .shop import Ints, Shop
from .tolerance import goal_tolerance

# No plan costs more, so a cost is exact as a float and sums of a few fit 64 bits.
MAX_COST = 2**53

_Terms = Sequence[tuple[Fraction, Objective]]


class Peak(NamedTuple):
    """The cost of the last order: the largest `rate` * end + `offset` of a chosen route.

    Offsets may be negative, but those of one order are not.
    """

    rate: int
    offset: Ints


@dataclass(frozen=True, eq=False)
class Costs:
    """A plan costs its choices, its orders' ends, its peaks and its busiest machine's work.

    Coefficients are rounded down, so `value(cost)` never exceeds the goal's true value, and a
    bound on the cost is a bound on the goal.

    Attributes:
        route: The cost of each route; 0 for each order's cheapest.
        option: The cost of each option; 0 for each operation's cheapest.
        ends: The cost of each order's end.
        peaks: One for each objective that takes a maximum over orders, such as the makespan.
        workload: The cost of a tick of the largest workload of a machine.
        ceiling: No plan costs more.
        unit: The goal's value of a cost of 1.
        offset: The goal's value of a cost of 0.
        exact: Whether nothing was rounded, here or in the shop.
        tolerance: The gap, in the goal's values, within which a schedule counts as optimal.
    """

    route: Ints
    option: Ints
    ends: EndCosts
    peaks: tuple[Peak, ...]
    workload: int
    ceiling: int
    unit: Fraction
    offset: Fraction
    exact: bool
    tolerance: Fraction

    @cached_property
    def slack(self) -> int:
        """The gap in cost at which a method may stop; the rest of the tolerance is for rounding."""
        return floor(self.tolerance / self.unit / 2)

    @cached_property
    def counts_lateness(self) -> bool:
        """Whether some order's cost is not linear in its end."""
        return bool(self.ends.tardy.any() or self.ends.late.any())

    @cached_property
    def sums_ends(self) -> bool:
        """Whether some order's own end has a cost."""
        return bool(self.ends.rate.any()) or self.counts_lateness

    @cached_property
    def peak_rate(self) -> int:
        """The most that the peaks cost for a tick."""
        return sum(peak.rate for peak in self.peaks)

    @cached_property
    def needs_sequencing(self) -> bool:
        """Whether time matters."""
        return bool(self.peaks) or self.sums_ends

    def value(self, cost: int) -> Fraction:
        """A cost in the goal's values."""
        return self.offset + cost * self.unit

    def cost_at_most(self, value: Exact) -> int:
        """A cost that no plan exceeds whose goal value is at most `value`."""
        return min(floor((value - self.offset) / self.unit), MAX_COST)

    def of(self, shop: Shop, plan: Plan) -> int:
        """The cost of a plan."""
        cost = int(self.route[np.unique(plan_routes(shop, plan))].sum() + self.option[plan].sum())
        if self.needs_sequencing:
            routes, ends = route_ends(shop, plan)
            cost += int(self.ends.at(routes, ends).sum())
            cost += sum(int((rate * ends + offset[routes]).max()) for rate, offset in self.peaks)
        return cost + (self.workload and self.workload * int(machine_loads(shop, plan).max()))


def make_costs(shop: Shop, goal: Linear) -> Costs:
    """Scale the goal to whole numbers: exactly if that fits, else well within its tolerance."""
    a = shop.arrays
    terms = [
        (Fraction(factor), OBJECTIVES[name]) for name, factor in goal.factors.items() if factor
    ]
    choices, times = _Choices(shop, terms), _Times(shop, terms)
    ceiling = choices.ceiling + times.ceiling
    tolerance = goal_tolerance(shop.instance, goal)
    divisor = common_divisor([*choices.numbers(), *times.numbers()])
    roundings = len(a.release) * (1 + int(np.diff(a.first_operation).max()))
    finest = Fraction(ceiling, MAX_COST)
    # A tick's cost must stay whole, or else each tick loses up to a unit.
    grain: Exact = common_divisor(times.rates)
    if len(times.rates) > 1 and grain < max(tolerance / (4 * roundings), finest):
        [(grain, count)] = times.rates.most_common(1)
        roundings += shop.horizon * (times.rates.total() - count)
    roundings += times.roundings
    unit = _unit(divisor, tolerance / (4 * roundings), finest, grain)
    is_timed = bool(times.rates) or any(times.late)
    understated = times.moved_dates and any(times.tardy)
    return Costs(
        route=_floors(choices.route, unit),
        option=_floors(choices.extra, unit / (choices.factor or 1)),
        ends=times.end_costs(unit),
        peaks=tuple(Peak(rate // unit, _floors(offset, unit)) for rate, offset in times.peaks),
        workload=times.workload // unit,
        ceiling=ceiling // unit,
        unit=unit,
        offset=Fraction(goal.offset + choices.base + times.base),
        exact=divisor % unit == 0 and (shop.exact or not is_timed) and not understated,
        tolerance=tolerance,
    )


class _Choices:
    """What routes and options cost, whenever they run.

    Each operation's cheapest option moves into its route, and each order's cheapest route into
    `base`. Options are kept in multiples of `factor`, so that most are ints, for speed.
    """

    def __init__(self, shop: Shop, terms: _Terms) -> None:
        a = shop.arrays
        self.factor = common_divisor(f for f, t in terms if t.option)
        by_option: list[Exact] = [0] * len(shop.options)
        for weight, term in [(int(f / self.factor), t.option) for f, t in terms if t.option]:
            by_option = [v + weight * term(o) for v, o in zip(by_option, shop.options, strict=True)]

        self.extra: list[Exact] = []
        values, dearest = [], []
        for order, route in zip(shop.route_orders, shop.routes, strict=True):
            least: Exact = 0
            most: Exact = 0
            for operation in route.operations:
                costs = by_option[len(self.extra) : len(self.extra) + len(operation)]
                cheapest = min(costs)
                self.extra += [cost - cheapest for cost in costs]
                least, most = least + cheapest, most + max(costs)
            fixed = sum(f * t.fixed_part(order, route) for f, t in terms if t.route)
            values.append(fixed + self.factor * least)
            dearest.append(fixed + self.factor * most)
        spans = [slice(a.first_route[i], a.first_route[i + 1]) for i in range(len(a.release))]
        bases = [min(values[span]) for span in spans]
        self.route = [value - bases[i] for value, i in zip(values, a.route_order, strict=True)]
        self.base = sum(bases)
        self.ceiling = sum(max(dearest[span]) for span in spans) - self.base

    def numbers(self) -> list[Exact]:
        return [*self.route, *(self.factor * cost for cost in set(self.extra))]


class _Times:
    """What ticks cost, in the goal's values.

    Attributes:
        rate, tardy, late: By order.
        due: By route, the last end that is on time, in ticks and parts of one. It is -1 if the due
            date is before the transport alone is over, and never after the horizon.
        moved_dates: Whether a due date was moved to a tick that only rounding puts after it. Later
            ends then count as a little less tardy than they are.
        rates: The costs of a tick, and how often a plan pays each.
        roundings: How many other numbers of one plan may have to be rounded.
    """

    def __init__(self, shop: Shop, terms: _Terms) -> None:
        orders, tick, horizon = shop.instance.orders, shop.tick, max(1, shop.horizon)
        routes = list(zip(shop.route_orders, shop.routes, strict=True))
        self._order = shop.arrays.route_order.tolist()

        def by_order(ends: str, scale: Exact) -> list[Exact]:
            kept = [(f * scale, t) for f, t in terms if t.ends == ends]
            return [sum(f * t.weight(order) for f, t in kept) for order in orders]

        self.rate, self.tardy = by_order("sum", tick), by_order("tardy", tick)
        self.late = by_order("late", 1)
        self.due: list[Exact] = [0] * len(routes)
        self.moved_dates = False
        if any(self.tardy) or any(self.late):
            self.due = [min(self._due(order, route, tick), horizon) for order, route in routes]
        self.peaks: list[tuple[Exact, list[Exact]]] = []
        self.base: Exact = 0
        for f, term in [(f, t.route) for f, t in terms if t.ends == "max"]:
            leads = [term(*each) if term else 0 for each in routes]
            # The lead that some order cannot avoid moves into `base`. Far shorter ones never count.
            base = max(min(leads[i:j]) for i, j in pairwise(shop.arrays.first_route.tolist()))
            self.peaks.append((f * tick, [f * max(x - base, -horizon * tick) for x in leads]))
            self.base += f * base
        self.workload = sum(f * tick for f, t in terms if t.busiest)

        single = [self.workload, *(rate for rate, _ in self.peaks)]
        self.rates = Counter(filter(None, (*self.rate, *self.tardy, *single)))
        self.ceiling = horizon * (sum(self.rate) + sum(self.tardy) + sum(single)) + sum(self.late)
        self.ceiling += sum(max(offset) for _, offset in self.peaks)
        self.roundings = sum(map(bool, (*self.tardy, *self.late)))
        self.roundings += sum(any(offset) for _, offset in self.peaks)

    def numbers(self) -> list[Exact]:
        offsets = (each for _, offset in self.peaks for each in offset)
        return [*self.rates, *self.late, *offsets, *self._allowances(self.tardy)]

    def end_costs(self, unit: Fraction) -> EndCosts:
        rate, tardy, late = (_floors(each, unit) for each in (self.rate, self.tardy, self.late))
        allowance = np.array(list(map(ceil, self._allowances(tardy.tolist()))), np.int64)
        due = np.array(list(map(floor, self.due)), np.int64)
        return EndCosts(rate[self._order], tardy[self._order], allowance, late[self._order], due)

    def _due(self, order: Order, route: Route, tick: Fraction) -> Exact:
        date, transport = order.due or 0, exact(route.transport_time)
        due, last = (exact(date) - transport) / tick, (last_on_time(date) - transport) // tick
        self.moved_dates |= last > due and last >= 0
        return -1 if last < 0 else last if last > due else due

    def _allowances(self, tardy: Sequence[Exact]) -> list[Exact]:
        """Tardiness before tick 0 is in the route's cost."""
        return [tardy[i] * max(due, 0) for i, due in zip(self._order, self.due, strict=True)]


def _floors(values: Sequence[Exact], unit: Fraction) -> Ints:
    scaled = {value: value // unit for value in set(values)}
    return np.array([scaled[value] for value in values], np.int64)


def _unit(divisor: Fraction, wanted: Fraction, finest: Fraction, grain: Exact) -> Fraction:
    """The common divisor if it is coarse enough, else a unit in which `grain` is whole."""
    unit = max(wanted, finest)
    if not divisor or divisor >= unit:
        return divisor or Fraction(1)
    if grain >= unit:
        return Fraction(grain, grain // unit)
    return Fraction(grain) if grain >= finest > 0 else unit
