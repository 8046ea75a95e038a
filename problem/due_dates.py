"""When an order is on time, how soon it can be delivered, and due dates made from that."""

from fractions import Fraction
from math import floor

from msgspec import structs

from .builtin import builtin
from .errors import InputError, located, shown
from .instance import Instance
from .numbers import ROUNDING, Exact, Number, exact, non_negative, plain
from .parts import Order, Route

# However large a date is, times of up to three decimals are compared with it exactly.
_MOST_FORGIVEN = Fraction(1, 10**4)


def last_on_time(date: Number) -> Exact:
    """The last moment that meets a date. Three times 5/3, in floating point, must meet 5."""
    return exact(date) + min(ROUNDING * exact(date), _MOST_FORGIVEN)


def time_past(date: Number | None, arrival: Exact) -> Exact:
    """How long after a due date or a deadline an order arrives; 0 if it is on time or has none."""
    if date is None or arrival <= exact(date) or arrival <= last_on_time(date):
        return 0
    return arrival - exact(date)


def with_due_dates(instance: Instance, due_factor: Number | None) -> Instance:
    """Each order is due `due_factor` times its least work after its release, rounded down.

    The first fifth of the orders weighs 4, the last fifth 1, and the others 2. This is the rule
    of Singer and Pinedo (1998). With no factor, nothing changes.
    """
    if due_factor is None:
        return instance
    factor, count = exact(non_negative(builtin(due_factor), "--due-factor")), len(instance.orders)
    for order in instance.orders:
        if order.due is not None or order.weight != 1:
            raise InputError(
                "--due-factor is for an instance without due dates and weights, but order "
                f"{shown(order.name)} has a {'weight' if order.due is None else 'due date'}"
            )

    def dated(i: int, order: Order) -> Order:
        weight = 4 if 5 * i < count else 1 if 5 * i >= 4 * count else 2
        due = plain(exact(order.release) + floor(factor * least_lead_time(order)))
        return structs.replace(order, due=due, weight=weight)

    with located(f"--due-factor {due_factor}"):
        orders = tuple(dated(i, order) for i, order in enumerate(instance.orders))
        return Instance(instance.name, instance.units, orders)


def least_work(route: Route) -> Exact:
    """How long the route takes on its fastest machines, if it never waits."""
    return sum(exact(min(option.time for option in options)) for options in route.operations)


def least_lead_time(order: Order) -> Exact:
    """How long the order takes from release to delivery, if it never waits."""
    return min(least_work(route) + exact(route.transport_time) for route in order.routes)


def cannot_meet_its_deadline(order: Order) -> bool:
    """Whether the order would be too late even with every machine to itself."""
    if order.deadline is None:
        return False
    return bool(time_past(order.deadline, exact(order.release) + least_lead_time(order)))
