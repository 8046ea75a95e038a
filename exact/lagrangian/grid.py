"""The subproblem as the pricing and sequencing kernels see it."""

from math import ceil, gcd
from typing import NamedTuple

import numpy as np

from ...core.ends import EndCosts
from ...core.shop import Arrays, Ints
from ...core.subproblem import Subproblem, least_by_operation
from ...core.timing import Rules
from .slot_costs import SlotCosts, make_slot_costs
from .slot_rules import SlotRules, make_slot_rules

HUGE = 2**62
# The cost of a way that misses a deadline. Less all multipliers, it is still above every cutoff.
BARRED = 2**61
_MAX_RESOLUTION = 4096
_MAX_SLOTS = 4096
# Options times slots: in one pricing step, and in one unit's table for sequencing.
_MAX_STEP_WORK = 3e8
_MAX_TABLE = 2e7
# In pricing, a limit weighs at most as much as this many slots.
LIMIT_WEIGHT = 16
# Pricing works through slots in blocks of this many.
BLOCK = 64


class Grid(NamedTuple):
    """The shop's arrays with each operation's options sorted by cost, and time cut into slots.

    Sequencing counts in ticks and costs, exactly. Pricing counts in slots and quanta, in 32 bits.
    Both are rounded down from ticks and costs, which only relaxes the problem.

    Attributes:
        option_source: Each option's number in the shop.
        head: The least slots from the start of its route to each operation.
        tail: The least cost from each operation to its route's end, if nothing waits or is late.
        time_tail: The least ticks from each operation to its route's end.
        quantum_tail: The least quanta from each operation on, once its route is settled.
        scale: Costs here are the subproblem's times this.
        quantum: The cost that pricing counts as 1.
        slot_quanta: About what a slot's delay costs an order. It scales the multipliers' steps.
        shift: A slot is 2**shift ticks.
        slots: Later slots have no price. Nothing is forbidden from running then.
        width: The length of a row over time: room for an operation that starts in the last slot.
        max_multiplier: Keeps one machine's total within 2**29 quanta, and all within 2**60 in cost.
        typical_slots: The time of a typical operation.
    """

    first_operation: Ints
    first_option: Ints
    first_machine: Ints
    route_order: Ints
    route_unit: Ints
    route_cost: Ints
    route_deadline: Ints
    ends: EndCosts
    slot_costs: SlotCosts
    rules: Rules
    slot_rules: SlotRules
    option_operation: Ints
    option_machine: Ints
    option_time: Ints
    option_slots: Ints
    option_cost: Ints
    option_quanta: Ints
    option_source: Ints
    head: Ints
    tail: Ints
    time_tail: Ints
    quantum_tail: Ints
    scale: int
    quantum: int
    slot_quanta: float
    shift: int
    slots: int
    width: int
    max_multiplier: int
    typical_slots: int

    @property
    def operation_cost(self) -> float:
        """About what it costs to delay an order by a typical operation."""
        return self.quantum * self.slot_quanta * self.typical_slots

    def machines_of(self, routes: Ints) -> range:
        """The machines of the unit that all these routes are at."""
        unit = self.route_unit[routes[0]]
        return range(self.first_machine[unit], self.first_machine[unit + 1])


def make_grid(subproblem: Subproblem, makespan: int, blur: int = 0) -> Grid:
    """A grid that prices somewhat more time than a good schedule of this makespan takes.

    With `blur`, slots are 2**blur times as long and times are rounded to the nearest. Such a grid
    gives no bound.
    """
    a, costs = subproblem.shop.arrays, subproblem.costs
    orders, machines = len(a.release), int(a.first_machine[-1])
    source = np.lexsort((costs.option, a.option_operation))
    time = a.option_time[source]

    span = min(int(1.4 * makespan), subproblem.shop.horizon) + 1
    per_unit = np.bincount(a.route_unit[a.operation_route[a.option_operation]]).max()
    most = max(16, int(min(_MAX_SLOTS, _MAX_STEP_WORK / len(time), _MAX_TABLE / per_unit)))
    # Where time does not matter, all of it fits in one slot.
    shift = (span // most if subproblem.needs_sequencing else subproblem.shop.horizon).bit_length()
    shift += blur
    slots = (span >> shift) + 1
    option_slots = np.minimum(time + (1 << shift >> 1) * (blur > 0) >> shift, slots)
    fastest = least_by_operation(a, option_slots)
    to_end = _tails(a, fastest)

    # A table cell is at most 2**30 quanta, an option 2**28 and its slots 2**29: the sum fits.
    longest = int(_tails(a, np.maximum.reduceat(option_slots, a.first_option[:-1])).max())
    room = min(_MAX_RESOLUTION, 2**29 // (2 * slots + BLOCK + longest), 2**29 // (slots * orders))
    stride, parts, usual = _stride(subproblem, shift, to_end[a.first_operation[:-1]])
    parts = parts if parts <= room else 1
    resolution = parts << max(0, (room // parts).bit_length() - 1)
    per_slot = int((costs.ends.rate + costs.ends.tardy).max()) << shift
    once = int(costs.route.max() + costs.ends.late.max())
    dearest = orders * (per_slot * (2 + (subproblem.shop.horizon >> shift)) + once)
    dearest += int(costs.option.max()) * len(a.operation_route)
    scale = max(1, min(resolution // gcd(resolution, stride), 2**58 // max(1, dearest)))
    resolution = min(resolution, stride * scale)
    quantum = -(-stride * scale // resolution)
    ends = EndCosts(*(column * scale for column in costs.ends))._replace(due=costs.ends.due)
    infinity = min(2**30, 2**59 // (quantum * orders))
    slot_costs = make_slot_costs(ends, a.route_deadline, shift, slots, quantum, infinity)
    route = a.operation_route[a.option_operation]
    option_cost = costs.option[source] * scale
    option_quanta = np.minimum(option_cost // quantum, 2**28)
    priced = machines * slots + 2 * LIMIT_WEIGHT * orders * len(subproblem.limits)
    width = slots + int(option_slots.max()) + BLOCK
    by_option = ("machine", "family", "into", "shortest_setup", "longest_setup")

    def least(values: Ints) -> Ints:
        return _tails(a, least_by_operation(a, values))

    return Grid(
        first_operation=a.first_operation,
        first_option=a.first_option,
        first_machine=a.first_machine,
        route_order=a.route_order,
        route_unit=a.route_unit,
        route_cost=costs.route * scale,
        route_deadline=a.route_deadline,
        ends=ends,
        slot_costs=slot_costs,
        rules=a.rules._replace(**{name: getattr(a.rules, name)[source] for name in by_option}),
        slot_rules=make_slot_rules(a, source, shift, slots, width),
        option_operation=a.option_operation,
        option_machine=a.option_machine[source],
        option_time=time,
        option_slots=option_slots,
        option_cost=option_cost,
        option_quanta=option_quanta,
        option_source=source,
        head=to_end[a.first_operation[a.operation_route]] - to_end,
        tail=least(option_cost + ends.rate[route] * time),
        time_tail=least(time),
        quantum_tail=least(option_quanta + slot_costs.slope[route] * option_slots),
        scale=scale,
        quantum=quantum,
        slot_quanta=resolution * usual,
        shift=shift,
        slots=slots,
        width=width,
        max_multiplier=min(2**29 // slots, 2**59 // (quantum * priced)),
        typical_slots=max(1, int(np.median(fastest))),
    )


def _stride(subproblem: Subproblem, shift: int, work: Ints) -> tuple[int, int, float]:
    """About the most that a slot's delay costs an order, given each route's slots of work.

    Also into how many parts to cut that so that all rates are whole, and the share of it that a
    usual order pays.
    """
    shop, costs, _ = subproblem
    choices = int(costs.route.max() + costs.option.max())
    # What is paid once, for being late or for hurrying to a deadline, is spread over the work.
    once = costs.ends.late + (choices if shop.has_deadlines else 0)
    pressure = (costs.ends.rate + costs.ends.tardy) * 2.0**shift + once / max(1.0, work.mean())
    if not pressure.any():
        # Multipliers then serve only limits and deadlines, in steps that suit the routes' costs.
        return choices // LIMIT_WEIGHT + 1, 1, 1.0
    grain = int(np.gcd.reduce([*costs.ends.rate, *costs.ends.tardy])) << shift
    parts = max(1, ceil(pressure.max() / (grain or 1) * (1 - 1e-12)))
    stride = parts * (grain or 1)
    return stride, parts if grain else 1, float(pressure[pressure > 0].mean() / stride)


def _tails(a: Arrays, by_operation: Ints) -> Ints:
    """For each operation, the sum over it and those after it on its route."""
    sums, route = by_operation.tolist(), a.operation_route.tolist()
    for operation in range(len(sums) - 2, -1, -1):
        if route[operation] == route[operation + 1]:
            sums[operation] += sums[operation + 1]
    return np.array(sums, np.int64)
