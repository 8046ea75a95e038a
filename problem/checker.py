"""The checker: the only source of reported objectives. It shares no code with any method."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import compress, pairwise
from operator import mul

from msgspec import Struct, structs

from .display import Cell, Summary, Table, html, short_repr
from .due_dates import time_past
from .faults import Fault, is_before, named
from .instance import Instance
from .numbers import Exact, Number, exact, plain
from .objectives import OBJECTIVES, Objectives, listed_objectives, totals_table
from .parts import Order
from .schedule import Schedule, Step
from .sequencing import Known, Timed, at, by_machine_order, by_priority, into_gaps, retimed
from .shop_rule_checks import into_downtime, pauses, short_setups
from .shop_rules import Pause, ShopRules


class Delivery(Struct, frozen=True, omit_defaults=True):
    """When an order leaves its unit, when it reaches its customer, and when it was wanted."""

    order: str
    unit: str
    finished: Number
    delivered: Number
    due: Number | None = None
    deadline: Number | None = None

    @property
    def late_by(self) -> Number:
        """How long after its due date the order is delivered; 0 if it is on time or has none."""
        return plain(time_past(self.due, exact(self.delivered)))

    @property
    def misses_deadline(self) -> bool:
        """Whether the order has a deadline, and is delivered after it."""
        return bool(time_past(self.deadline, exact(self.delivered)))


def due_dates_table(deliveries: Iterable[Delivery]) -> Table:
    """How the orders that have a due date or a deadline fare, those furthest behind first."""
    dated = [d for d in deliveries if d.due is not None or d.deadline is not None]
    rows = [(d.order, d.delivered, d.due, d.late_by or None, d.deadline) for d in dated]
    rows.sort(key=lambda row: -(row[3] or 0))
    columns = ("order", "delivered", "due", "late by", "deadline")
    width = 5 if any(d.deadline is not None for d in dated) else 4
    return Table("Due dates", columns[:width], [row[:width] for row in rows])


class Verdict(Struct, frozen=True):
    """What the checker found.

    Attributes:
        violations: One sentence for each broken rule.
        objectives: None unless every order has each of its operations on an eligible machine.
        schedule: The steps with start and end filled in, where the instance gives their time.
        deliveries: One for each complete order.
        faulty: The (order, operation) pairs that the violations are about.
        pauses: The set-ups that the sequences need, and the downtime until the last delivery.
    """

    violations: tuple[str, ...]
    objectives: Objectives | None
    schedule: Schedule
    deliveries: tuple[Delivery, ...]
    faulty: frozenset[tuple[str, int]]
    pauses: tuple[Pause, ...] = ()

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
        tables.append(due_dates_table(self.deliveries))
        return Summary("Verdict", None, figures, tables=tables)


def check(
    instance: Instance,
    schedule: Schedule,
    *,
    machine_order: bool = False,
    fill_gaps: bool = False,
    tolerance: Number = 0,
) -> Verdict:
    """Name every rule that the schedule breaks, and total its objectives.

    Args:
        machine_order: Without starts, the rows' order counts only within each machine.
        fill_gaps: A step without a start takes the earliest gap that holds it.
        tolerance: Forgive overlaps up to this, and then time the same sequences exactly.
    """
    rules, (known, faults) = ShopRules(instance.units), _identify(instance, schedule)
    faults += _incomplete_orders(instance, schedule)
    timed = [at(k, exact(k.step.start)) for k in known if k.step.start is not None]
    if fill_gaps:
        timed = into_gaps(rules, known, timed)
    elif any(step.start is not None for step in schedule):
        untimed = [k.step for k in known if k.step.start is None]
        faults += [Fault(f"{named(step)} has no start", (step,)) for step in untimed]
    elif machine_order:
        timed, circle = by_machine_order(rules, known)
        faults += [_deadlock([k.step for k in circle])] if circle else []
    else:
        timed = by_priority(rules, known)
    whole, slack = not faults, exact(tolerance)
    faults += [
        *_wrong_times(timed, slack),
        *_sequence_faults(timed, slack),
        *_overlaps(timed, slack),
        *short_setups(rules, timed, slack),
        *into_downtime(rules, timed, slack),
    ]
    if slack and not faults:
        timed = retimed(rules, timed)

    steps = list(schedule)
    for t in timed:
        steps[t.known.row] = structs.replace(t.known.step, start=plain(t.start), end=plain(t.end))
    last = [t for t in timed if t.known.step.operation == len(t.known.route.operations)]
    faults += _missed_deadlines(last)
    return Verdict(
        violations=tuple(fault.text for fault in faults),
        objectives=_totals(instance, timed, last) if whole else None,
        schedule=Schedule(tuple(steps)),
        deliveries=tuple(map(_delivery, last)),
        faulty=frozenset((s.order, s.operation) for fault in faults for s in fault.steps),
        pauses=tuple(pauses(rules, timed, map(_arrival, last))),
    )


def _differ(first: Exact, second: Exact, slack: Exact) -> bool:
    return is_before(min(first, second), max(first, second), slack)


def _identify(instance: Instance, schedule: Schedule) -> tuple[list[Known], list[Fault]]:
    orders = {order.name: order for order in instance.orders}
    known, faults, seen = [], [], set()
    for row, step in enumerate(schedule):
        found = _look_up(row, step, orders.get(step.order))
        if (step.order, step.operation) in seen:
            faults.append(Fault(f"{named(step)} is scheduled more than once", (step,)))
        elif isinstance(found, str):
            faults.append(Fault(f"{named(step)}: {found}", (step,)))
        else:
            known.append(found)
        seen.add((step.order, step.operation))
    return known, faults


def _look_up(row: int, step: Step, order: Order | None) -> Known | str:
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
            return Known(row, step, order, route, option)
    return f"machine {step.machine!r} of unit {step.unit!r} is not eligible"


def _incomplete_orders(instance: Instance, schedule: Schedule) -> Iterator[Fault]:
    by_order = defaultdict(list)
    for step in schedule:
        by_order[step.order].append(step)
    for order in instance.orders:
        steps = by_order[order.name]
        units = list(dict.fromkeys(step.unit for step in steps))
        if not steps:
            yield Fault(f"order {order.name!r} is not scheduled")
        elif len(units) > 1:
            names = " and ".join(map(repr, units))
            yield Fault(f"order {order.name!r} is split between units {names}", tuple(steps))
        else:
            count = sum(len(r.operations) for r in order.routes if r.unit == units[0])
            for missing in sorted(set(range(1, count + 1)) - {s.operation for s in steps}):
                yield Fault(f"order {order.name!r} operation {missing} is not scheduled")


def _deadlock(circle: list[Step]) -> Fault:
    links = [
        f"{named(step)}" + (f" on machine {step.machine!r}" if step.order != waiter.order else "")
        for waiter, step in pairwise([*circle, circle[0]])
    ]
    text = f"{named(circle[0])} waits for {', which waits for '.join(links)}"
    return Fault(f"the sequences wait for each other in a circle: {text}", tuple(circle))


def _wrong_times(timed: list[Timed], slack: Exact) -> Iterator[Fault]:
    for (_, step, order, _, option), start, end in timed:
        if is_before(start, exact(order.release), slack):
            text = f"starts at {plain(start)}, before the order's release at {order.release}"
            yield Fault(f"{named(step)} {text}", (step,))
        if step.end is not None and _differ(exact(step.end), end, slack):
            text = f"ends at {step.end}, but it starts at {plain(start)} and takes {option.time}"
            yield Fault(f"{named(step)} {text}", (step,))


def _sequence_faults(timed: list[Timed], slack: Exact) -> Iterator[Fault]:
    in_sequence = sorted(timed, key=lambda t: (t.known.step.order, t.known.step.operation))
    for first, second in pairwise(in_sequence):
        earlier, later = first.known.step, second.known.step
        if earlier.order == later.order and is_before(second.start, first.end, slack):
            yield Fault(
                f"{named(later)} starts at {plain(second.start)}, "
                f"before operation {earlier.operation} ends at {plain(first.end)}",
                (earlier, later),
            )


def _overlaps(timed: list[Timed], slack: Exact) -> Iterator[Fault]:
    running: dict[tuple[str, str], list[Timed]] = defaultdict(list)
    for t in sorted((t for t in timed if t.known.option.time), key=lambda t: t.start):
        step = t.known.step
        machine = step.unit, step.machine
        running[machine] = [
            other for other in running[machine] if is_before(t.start, other.end, slack)
        ]
        # An operation shorter than the rounding of its own start has no place to overlap in.
        for other in running[machine] if is_before(t.start, t.end, slack) else ():
            yield Fault(
                f"{named(other.known.step)} and {named(step)} overlap on machine "
                f"{step.machine!r} of unit {step.unit!r} "
                f"from {plain(t.start)} to {plain(min(t.end, other.end))}",
                (other.known.step, step),
            )
        running[machine].append(t)


def _arrival(last: Timed) -> Exact:
    return last.end + exact(last.known.route.transport_time)


def _missed_deadlines(last: list[Timed]) -> Iterator[Fault]:
    for t in last:
        order = t.known.order
        if time_past(order.deadline, _arrival(t)):
            text = f"is delivered at {plain(_arrival(t))}, after its deadline at {order.deadline}"
            yield Fault(f"order {order.name!r} {text}", (t.known.step,))


def _delivery(last: Timed) -> Delivery:
    order, times = last.known.order, (plain(last.end), plain(_arrival(last)))
    return Delivery(order.name, last.known.route.unit, *times, order.due, order.deadline)


def _totals(instance: Instance, timed: list[Timed], last: list[Timed]) -> Objectives:
    routes, arrivals = [t.known.route for t in last], list(map(_arrival, last))
    weights = [exact(t.known.order.weight) for t in last]
    delays = list(map(time_past, (t.known.order.due for t in last), arrivals))
    loads: dict[tuple[str, str], Exact] = defaultdict(int)
    for t in timed:
        loads[t.known.machine] += t.end - t.start
    listed = listed_objectives(instance)
    return Objectives(
        delivery_time=plain(sum(arrivals)),
        transport_cost=plain(sum(exact(route.transport_cost) for route in routes)),
        production_cost=plain(sum(exact(t.known.option.cost) for t in timed)),
        pollution=plain(sum(exact(route.pollution) for route in routes)),
        quality=plain(sum(exact(route.quality) for route in routes)),
        makespan=plain(max(t.end for t in timed)),
        weighted_delivery_time=plain(sum(map(mul, weights, arrivals))),
        tardiness=plain(sum(map(mul, weights, delays))),
        late_orders=plain(sum(compress(weights, delays))),
        latest_delivery=plain(max(arrivals)),
        total_workload=plain(sum(loads.values())),
        max_workload=plain(max(loads.values())),
        unlisted=tuple(name for name in OBJECTIVES if name not in listed),
    )
