"""Additions to the paper's (2) to (17), for the objectives that it does not have.

Each adds a variable that is bounded from below, and so is right where the goal presses on it. A
`tag` tells apart the copies that one model has for its goal and for its limits.
"""

from collections.abc import Mapping

from pyomo import core
from pyomo.core import Var, quicksum

from ..core.parameters import Choice, Pair
from ..problem.numbers import Number
from .builder import Builder, Relation, Variable


def tardiness(b: Builder, due: Mapping[Pair, Number], tag: str = "") -> Variable:
    """`Tard[i]`, for the orders that have a due date at their units."""
    m, orders = b.model, _orders(due)
    Tard = Var(orders, domain=core.NonNegativeReals, doc="Not in the paper: order i's tardiness")
    m.add_component(f"Tard{tag}", Tard)

    @b.for_all(orders, tag)
    def past_due(i: int) -> Relation:
        """Not in the paper: the tardiness covers the time from due date to delivery."""
        return Tard[i] >= m.Del[i] - b.at_unit(i, due)

    return Tard


def lateness(b: Builder, due: Mapping[Pair, Number], tag: str = "") -> Variable:
    """`Late[i]`, for the orders that have a due date at their units."""
    m, orders = b.model, _orders(due)
    Late = Var(orders, domain=core.Binary, doc="Not in the paper: order i is late")
    m.add_component(f"Late{tag}", Late)

    @b.for_all(orders, tag)
    def on_time_or_late(i: int) -> Relation:
        """Not in the paper: an order that is delivered after its due date is late."""
        M = max(0, m.Del[i].ub - min(due[i, s] for s in b.parameters.units[i]))
        return m.Del[i] <= b.at_unit(i, due) + M * Late[i]

    return Late


def latest_delivery(b: Builder, lead: Mapping[Pair, Number], tag: str = "") -> Variable:
    """The largest `Del[i]` plus the `lead` of its route."""
    m = b.model
    latest = Var(domain=core.NonNegativeReals, doc="Not in the paper: the last delivery")
    m.add_component(f"latest_delivery{tag}", latest)

    @b.for_all(m.orders, tag)
    def last_delivery(i: int) -> Relation:
        """Not in the paper: the latest delivery covers each order's."""
        return latest >= m.Del[i] + b.at_unit(i, lead)

    return latest


def max_workload(b: Builder, times: Mapping[Choice, Number], tag: str = "") -> Variable:
    """The largest total of these times on one machine."""
    m = b.model
    largest = Var(domain=core.NonNegativeReals, doc="Not in the paper: the busiest machine's work")
    m.add_component(f"max_workload{tag}", largest)
    loads: dict[Pair, list[Relation]] = {}
    for (i, j, s, k), time in times.items():
        loads.setdefault((s, k), []).append(time * m.Y[i, j, s, k])

    @b.for_all(loads, tag)
    def workload(s: int, k: int) -> Relation:
        """Not in the paper: the largest workload covers each machine's."""
        return largest >= quicksum(loads[s, k])

    return largest


def exact_times(b: Builder) -> None:
    """Keep `Del`, and the `T` of an operation that a route lacks, from being later than they are.

    The goal sees to that by itself, but a user's constraint may want them late.
    """
    m, p = b.model, b.parameters
    having = {(i, j): [s for s in p.units[i] if (i, j, s) in p.head] for i, j in p.window}

    @b.for_all(operation for operation, units in having.items() if units != p.units[operation[0]])
    def missing_at_the_end(i: int, j: int) -> Relation:
        """Not in the paper: an operation that the route lacks sits at the route's end."""
        M = p.window[i, j].latest - p.window[i, j - 1].earliest
        exists = quicksum(m.MU[i, s] for s in having[i, j])
        return m.T[i, j] <= m.T[i, j - 1] + m.RP[i, j - 1] + M * exists

    @b.for_all(m.orders)
    def delivered_at_once(i: int) -> Relation:
        """Not in the paper: (16) holds as an equation."""
        return m.Del[i] <= m.T[i, p.operations[i]] + m.RP[i, p.operations[i]] + m.RTTime[i]


def _orders(by_route: Mapping[Pair, Number]) -> list[int]:
    return list(dict.fromkeys(i for i, _ in by_route))
