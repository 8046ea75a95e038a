"""The checker: the only source of reported objectives. It shares no code with any method."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from heapq import heapify, heappop, heappush
from itertools import pairwise
from typing import NamedTuple

from msgspec import Struct, structs

from .display import Cell, Summary, Table, html, short_repr
from .instance import Instance
from .numbers import Exact, Number, exact, plain
from .objectives import Objectives, totals_table
from .parts import Option, Order, Route
from .schedule import Schedule, Step

# Decimal times added up in floating point are off by about this share. Whole ones get no slack.
_ROUNDING = Fraction(1, 10**13)


class Delivery(Struct, frozen=True):
    """When an order leaves its unit and when it reaches its customer."""

    order: str
    unit: str
    finished: Number
    delivered: Number


class Verdict(Struct, frozen=True):
    """What the checker found.

    Attributes:
        violations: One sentence for each broken rule.
        objectives: None unless every order has each of its operations on an eligible machine.
        schedule: The steps with start and end filled in, where the instance gives their time.
        deliveries: One for each complete order.
        faulty: The (order, operation) pairs that the violations are about.
    """

    violations: tuple[str, ...]
    objectives: Objectives | None
    schedule: Schedule
    deliveries: tuple[Delivery, ...]
    faulty: frozenset[tuple[str, int]]

    @property
    def feasible(self) -> bool:
        """Whether the schedule breaks no rule."""
        return not self.violations

    __repr__, _repr_html_ = short_repr, html

    def _summary(self) -> Summary:
        figures: dict[str, Cell] = {
            "status": "feasible" if self.feasible else "infeasible",
            "violations": len(self.violations),
        }
        tables = [Table("Violations", ("violation",), [(text,) for text in self.violations])]
        tables += [totals_table(self.objectives, {})] if self.objectives else []
        return Summary("Verdict", None, figures, tables=tables)


class _Known(NamedTuple):
    """A step that the instance allows."""

    row: int
    step: Step
    order: Order
    route: Route
    option: Option


class _Timed(NamedTuple):
    known: _Known
    start: Exact
    end: Exact


class _Fault(NamedTuple):
    text: str
    steps: tuple[Step, ...] = ()


def check(instance: Instance, schedule: Schedule) -> Verdict:
    """Name every rule that the schedule breaks, and total its objectives."""
    known, faults = _identify(instance, schedule)
    faults += _incomplete_orders(instance, schedule)
    whole = not faults
    if all(step.start is None for step in schedule):
        timed = _time_by_priority(known)
    else:
        timed = [_at(k, exact(k.step.start)) for k in known if k.step.start is not None]
        untimed = [k.step for k in known if k.step.start is None]
        faults += [_Fault(f"{_name(step)} has no start", (step,)) for step in untimed]
        whole = not faults
    faults += [*_wrong_times(timed), *_sequence_faults(timed), *_overlaps(timed)]

    steps = list(schedule)
    for t in timed:
        steps[t.known.row] = structs.replace(t.known.step, start=plain(t.start), end=plain(t.end))
    last = [t for t in timed if t.known.step.operation == len(t.known.route.operations)]
    return Verdict(
        violations=tuple(fault.text for fault in faults),
        objectives=_totals(timed, last) if whole else None,
        schedule=Schedule(tuple(steps)),
        deliveries=tuple(map(_delivery, last)),
        faulty=frozenset((s.order, s.operation) for fault in faults for s in fault.steps),
    )


def _name(step: Step) -> str:
    return f"order {step.order!r} operation {step.operation}"


def _before(early: Exact, late: Exact) -> bool:
    whole = early.denominator == late.denominator == 1
    return early < late and (whole or late - early > _ROUNDING * max(late, -late))


def _at(known: _Known, start: Exact) -> _Timed:
    return _Timed(known, start, start + exact(known.option.time))


def _identify(instance: Instance, schedule: Schedule) -> tuple[list[_Known], list[_Fault]]:
    orders = {order.name: order for order in instance.orders}
    known, faults, seen = [], [], set()
    for row, step in enumerate(schedule):
        found = _look_up(row, step, orders.get(step.order))
        if (step.order, step.operation) in seen:
            faults.append(_Fault(f"{_name(step)} is scheduled more than once", (step,)))
        elif isinstance(found, str):
            faults.append(_Fault(f"{_name(step)}: {found}", (step,)))
        else:
            known.append(found)
        seen.add((step.order, step.operation))
    return known, faults


def _look_up(row: int, step: Step, order: Order | None) -> _Known | str:
    """The step's place in the instance, or why it has none."""
    if order is None:
        return "the instance has no such order"
    route = next((route for route in order.routes if route.unit == step.unit), None)
    if route is None:
        return f"the order has no route at unit {step.unit!r}"
    if not 1 <= step.operation <= len(route.operations):
        return f"the route at unit {step.unit!r} has operations 1 to {len(route.operations)}"
    for option in route.operations[step.operation - 1]:
        if option.machine == step.machine:
            return _Known(row, step, order, route, option)
    return f"machine {step.machine!r} of unit {step.unit!r} is not eligible"


def _incomplete_orders(instance: Instance, schedule: Schedule) -> Iterator[_Fault]:
    by_order = defaultdict(list)
    for step in schedule:
        by_order[step.order].append(step)
    for order in instance.orders:
        steps = by_order[order.name]
        units = list(dict.fromkeys(step.unit for step in steps))
        if not steps:
            yield _Fault(f"order {order.name!r} is not scheduled")
        elif len(units) > 1:
            names = " and ".join(map(repr, units))
            yield _Fault(f"order {order.name!r} is split between units {names}", tuple(steps))
        else:
            count = sum(len(r.operations) for r in order.routes if r.unit == units[0])
            for missing in sorted(set(range(1, count + 1)) - {s.operation for s in steps}):
                yield _Fault(f"order {order.name!r} operation {missing} is not scheduled")


def _time_by_priority(known: list[_Known]) -> list[_Timed]:
    """Among the orders' next operations, start the one listed first as early as it can."""
    waiting = defaultdict(list)
    for k in sorted(known, key=lambda k: -k.step.operation):
        waiting[k.order.name].append(k)
    ready = [
        (steps[-1].row, name, exact(steps[-1].order.release)) for name, steps in waiting.items()
    ]
    heapify(ready)
    free: dict[tuple[str, str], Exact] = {}
    timed = []
    while ready:
        _, name, start = heappop(ready)
        k = waiting[name].pop()
        if k.option.time:
            machine = k.step.unit, k.step.machine
            start = max(start, free.get(machine, 0))
            free[machine] = start + exact(k.option.time)
        timed.append(_at(k, start))
        if waiting[name]:
            heappush(ready, (waiting[name][-1].row, name, timed[-1].end))
    return timed


def _wrong_times(timed: list[_Timed]) -> Iterator[_Fault]:
    for (_, step, order, _, option), start, end in timed:
        if _before(start, exact(order.release)):
            text = f"starts at {plain(start)}, before the order's release at {order.release}"
            yield _Fault(f"{_name(step)} {text}", (step,))
        if step.end is not None and _before(*sorted((exact(step.end), end))):
            text = f"ends at {step.end}, but it starts at {plain(start)} and takes {option.time}"
            yield _Fault(f"{_name(step)} {text}", (step,))


def _sequence_faults(timed: list[_Timed]) -> Iterator[_Fault]:
    in_sequence = sorted(timed, key=lambda t: (t.known.step.order, t.known.step.operation))
    for first, second in pairwise(in_sequence):
        earlier, later = first.known.step, second.known.step
        if earlier.order == later.order and _before(second.start, first.end):
            yield _Fault(
                f"{_name(later)} starts at {plain(second.start)}, "
                f"before operation {earlier.operation} ends at {plain(first.end)}",
                (earlier, later),
            )


def _overlaps(timed: list[_Timed]) -> Iterator[_Fault]:
    running: dict[tuple[str, str], list[_Timed]] = defaultdict(list)
    for t in sorted((t for t in timed if t.known.option.time), key=lambda t: t.start):
        step = t.known.step
        machine = step.unit, step.machine
        running[machine] = [other for other in running[machine] if _before(t.start, other.end)]
        # An operation shorter than the rounding of its own start has no place to overlap in.
        for other in running[machine] if _before(t.start, t.end) else ():
            yield _Fault(
                f"{_name(other.known.step)} and {_name(step)} overlap on machine "
                f"{step.machine!r} of unit {step.unit!r} "
                f"from {plain(t.start)} to {plain(min(t.end, other.end))}",
                (other.known.step, step),
            )
        running[machine].append(t)


def _delivery(last: _Timed) -> Delivery:
    order, route = last.known.order, last.known.route
    arrival = last.end + exact(route.transport_time)
    return Delivery(order.name, route.unit, plain(last.end), plain(arrival))


def _totals(timed: list[_Timed], last: list[_Timed]) -> Objectives:
    routes = [t.known.route for t in last]
    return Objectives(
        delivery_time=plain(sum(t.end + exact(t.known.route.transport_time) for t in last)),
        transport_cost=plain(sum(exact(route.transport_cost) for route in routes)),
        production_cost=plain(sum(exact(t.known.option.cost) for t in timed)),
        pollution=plain(sum(exact(route.pollution) for route in routes)),
        quality=plain(sum(exact(route.quality) for route in routes)),
        makespan=plain(max(t.end for t in timed)),
    )
