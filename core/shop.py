"""An instance as flat integer arrays, with times counted in ticks."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..problem.due_dates import last_on_time
from ..problem.instance import Instance
from ..problem.numbers import ROUNDING, Exact, common_divisor, exact
from ..problem.parts import Option, Order, Route
from .shop_rules import (
    RuleBook,
    for_rounded_times,
    has_shortcut,
    make_rule_book,
    setup_machines,
    worked_until,
)
from .timing import Rules
from .tolerance import objective_tolerance

Ints = NDArray[np.int64]

# The most ticks that all orders' completion times may add up to, so that costs fit 53 bits.
_MAX_TICKS = 2**48
# From here on, a start with decimals is a float too coarse to tell whether it meets a date.
_LARGEST_FRACTION = 10**11
# Later than any end, and a few of them still add up within 64 bits.
NEVER = 2**60


class Arrays(NamedTuple):
    """Orders, routes, operations, options and machines, each numbered through the instance.

    The routes of order i are `first_route[i]` up to `first_route[i + 1]`, and so on.

    Attributes:
        route_deadline: The last tick at which the route may end, from -1 up; or `NEVER`.
    """

    release: Ints
    first_route: Ints
    route_order: Ints
    route_unit: Ints
    route_deadline: Ints
    first_operation: Ints
    operation_route: Ints
    first_option: Ints
    option_operation: Ints
    option_machine: Ints
    option_time: Ints
    first_machine: Ints
    rules: Rules


@dataclass(frozen=True, eq=False)
class Shop:
    """The instance as methods see it.

    Attributes:
        routes: The instance's routes, by route number.
        options: The instance's options, by option number.
        tick: The length of a tick: the greatest common divisor of processing, release and set-up
            times, and of the ends of downtime.
        exact: False when that would make too many ticks. Times are then rounded down to a longer
            tick, so a bound for the shop is still a bound for the instance. Also False if a
            schedule's floats cannot hold the ticks.
        horizon: No schedule without needless idle time ends later.
    """

    instance: Instance
    arrays: Arrays
    routes: tuple[Route, ...]
    options: tuple[Option, ...]
    rule_book: RuleBook
    tick: Fraction
    exact: bool
    horizon: int

    @property
    def has_deadlines(self) -> bool:
        """Whether a plan can end too late."""
        return bool(self.arrays.route_deadline.min() < NEVER)

    @property
    def own_horizon(self) -> Fraction:
        """The horizon in the instance's own numbers."""
        return (self.horizon + (not self.exact)) * self.tick

    @cached_property
    def own_rules(self) -> Rules:
        """The rules in the instance's own numbers."""
        return self.rule_book.timed(lambda time: time, object)

    @cached_property
    def has_shortcut(self) -> bool:
        """Whether an operation can shorten the way between two others on some machine."""
        rules = self.own_rules
        return any(
            has_shortcut(rules, options, np.array([exact(self.options[o].time) for o in options]))
            for options in setup_machines(rules)
        )

    @property
    def route_orders(self) -> list[Order]:
        """The order of each route."""
        return [self.instance.orders[order] for order in self.arrays.route_order.tolist()]


def make_shop(instance: Instance) -> Shop:
    """Number the instance's parts and put its times on a grid."""
    orders = instance.orders
    routes = tuple(route for order in orders for route in order.routes)
    operations = [operation for route in routes for operation in route.operations]
    options = tuple(option for operation in operations for option in operation)
    units = {unit.name: number for number, unit in enumerate(instance.units)}
    names = [(unit.name, machine) for unit in instance.units for machine in unit.machines]
    machines = {name: number for number, name in enumerate(names)}

    first_route, route_order = _spans(len(order.routes) for order in orders)
    first_operation, operation_route = _spans(len(route.operations) for route in routes)
    first_option, option_operation = _spans(map(len, operations))
    option_machine = _ints(
        machines[r.unit, o.machine] for r in routes for op in r.operations for o in op
    )
    book = make_rule_book(instance, option_machine)
    span = _span(instance, book, first_option)
    times = {option.time for option in options} | {order.release for order in orders}
    times.update(book.lengths, (end for _, end in book.stops if end <= span))
    divisor = common_divisor(times) or Fraction(1)
    tick, finest = divisor, Fraction(span * len(orders), _MAX_TICKS)
    if tick < finest:
        # Each operation can lose a tick for each order. Finer than that needs, ticks waste bits.
        losses = len(orders) * (1 + sum(max(len(r.operations) for r in o.routes) for o in orders))
        losses *= 1 + book.ranked.apply
        tick = max(finest, objective_tolerance(instance, "makespan") / (4 * losses))
    ticks = {time: exact(time) // tick for time in times}
    is_exact = tick == divisor and (tick.denominator == 1 or span < _LARGEST_FRACTION)
    latest = span if is_exact else span * (1 + ROUNDING)

    def deadline(order: Order, route: Route) -> int:
        """Ends are whole ticks, so rounding down loses no plan."""
        if order.deadline is None:
            return NEVER
        spare = last_on_time(order.deadline) - exact(route.transport_time)
        return max(-1, spare // tick) if spare < latest else NEVER

    option_time = _ints(ticks[option.time] for option in options)
    rules = book.timed(lambda time: min(time, span + tick) // tick, np.int64)
    arrays = Arrays(
        release=_ints(ticks[order.release] for order in orders),
        first_route=first_route,
        route_order=route_order,
        route_unit=_ints(units[route.unit] for route in routes),
        route_deadline=_ints(deadline(order, route) for order in orders for route in order.routes),
        first_operation=first_operation,
        operation_route=operation_route,
        first_option=first_option,
        option_operation=option_operation,
        option_machine=option_machine,
        option_time=option_time,
        first_machine=_spans(len(unit.machines) for unit in instance.units)[0],
        rules=rules if tick == divisor else for_rounded_times(rules, option_time),
    )
    return Shop(instance, arrays, routes, options, book, tick, is_exact, span // tick)


def _span(instance: Instance, book: RuleBook, first_option: Ints) -> Exact:
    """When the work is done if all is made on its slowest machines, one operation at a time."""
    ranks = np.maximum.reduceat(book.ranked.longest_setup, first_option[:-1]).tolist()
    setups = (exact(book.lengths[rank]) for rank in ranks)
    work: Exact = 0
    longest: Exact = 0
    for order in instance.orders:
        times = [[exact(max(o.time for o in op)) for op in r.operations] for r in order.routes]
        work += max(sum(route) + sum(islice(setups, len(route))) for route in times)
        longest = max(longest, *map(max, times))
    stops = ((exact(start), exact(end)) for start, end in book.stops)
    return worked_until(max(exact(o.release) for o in instance.orders), work, stops, longest)


def _ints(numbers: Iterable[int]) -> Ints:
    return np.fromiter(numbers, np.int64)


def _spans(sizes: Iterable[int]) -> tuple[Ints, Ints]:
    """Where each parent's children begin, and each child's parent."""
    counts = _ints(sizes)
    first = np.zeros(len(counts) + 1, np.int64)
    np.cumsum(counts, out=first[1:])
    return first, np.repeat(np.arange(len(counts), dtype=np.int64), counts)
