"""An instance as flat integer arrays, with times counted in ticks."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..problem.due_dates import last_on_time
from ..problem.instance import Instance
from ..problem.numbers import ROUNDING, common_divisor, exact
from ..problem.parts import Option, Order, Route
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


@dataclass(frozen=True, eq=False)
class Shop:
    """The instance as methods see it.

    Attributes:
        routes: The instance's routes, by route number.
        options: The instance's options, by option number.
        tick: The length of a tick: the greatest common divisor of processing and release times.
        exact: False when that would make too many ticks. Times are then rounded down to a longer
            tick, so a bound for the shop is still a bound for the instance. Also False if a
            schedule's floats cannot hold the ticks.
        horizon: No schedule without needless idle time ends later.
    """

    instance: Instance
    arrays: Arrays
    routes: tuple[Route, ...]
    options: tuple[Option, ...]
    tick: Fraction
    exact: bool
    horizon: int

    @property
    def has_deadlines(self) -> bool:
        """Whether a plan can end too late."""
        return bool(self.arrays.route_deadline.min() < NEVER)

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

    times = {option.time for option in options} | {order.release for order in orders}
    span = max(exact(order.release) for order in orders) + sum(
        max(sum(exact(max(o.time for o in op)) for op in r.operations) for r in order.routes)
        for order in orders
    )
    divisor = common_divisor(times) or Fraction(1)
    tick, finest = divisor, Fraction(span * len(orders), _MAX_TICKS)
    if tick < finest:
        # Each operation can lose a tick for each order. Finer than that needs, ticks waste bits.
        losses = len(orders) * (1 + sum(max(len(r.operations) for r in o.routes) for o in orders))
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

    first_route, route_order = _spans(len(order.routes) for order in orders)
    first_operation, operation_route = _spans(len(route.operations) for route in routes)
    first_option, option_operation = _spans(map(len, operations))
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
        option_machine=_ints(
            machines[r.unit, o.machine] for r in routes for op in r.operations for o in op
        ),
        option_time=_ints(ticks[option.time] for option in options),
        first_machine=_spans(len(unit.machines) for unit in instance.units)[0],
    )
    return Shop(instance, arrays, routes, options, tick, is_exact, span // tick)


def _ints(numbers: Iterable[int]) -> Ints:
    return np.fromiter(numbers, np.int64)


def _spans(sizes: Iterable[int]) -> tuple[Ints, Ints]:
    """Where each parent's children begin, and each child's parent."""
    counts = _ints(sizes)
    first = np.zeros(len(counts) + 1, np.int64)
    np.cumsum(counts, out=first[1:])
    return first, np.repeat(np.arange(len(counts), dtype=np.int64), counts)
