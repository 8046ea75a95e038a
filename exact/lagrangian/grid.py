"""The subproblem as the pricing and sequencing kernels see it."""

from math import gcd
from typing import NamedTuple

import numpy as np

from ...core.shop import Arrays, Ints
from ...core.subproblem import Subproblem

HUGE = 2**62
_MAX_RESOLUTION = 4096
_MAX_SLOTS = 4096
# Options times slots: in one pricing step, and in one unit's table for sequencing.
_MAX_STEP_WORK = 3e8
_MAX_TABLE = 2e7
# In pricing, a limit weighs as much as this many slots.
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
        tail: The least cost from each operation to its route's end, if nothing waits.
        quantum_tail: The same in quanta.
        scale: Costs here are the subproblem's times this.
        quantum: The cost that pricing counts as 1.
        resolution: The quanta for a slot of an order's completion time.
        shift: A slot is 2**shift ticks.
        slots: Later slots have no price. Nothing is forbidden from running then.
        width: The length of a row over time: room for an operation that starts in the last slot.
        max_multiplier: Keeps one machine's total within 2**30 quanta, and all within 2**60 in cost.
        typical_slots: The time of a typical operation.
    """

    first_operation: Ints
    first_option: Ints
    first_machine: Ints
    route_order: Ints
    route_unit: Ints
    route_cost: Ints
    option_operation: Ints
    option_machine: Ints
    option_time: Ints
    option_slots: Ints
    option_cost: Ints
    option_quanta: Ints
    option_source: Ints
    head: Ints
    tail: Ints
    quantum_tail: Ints
    scale: int
    per_tick: int
    quantum: int
    resolution: int
    shift: int
    slots: int
    width: int
    max_multiplier: int
    typical_slots: int


def make_grid(subproblem: Subproblem, makespan: int) -> Grid:
    """A grid that multipliers somewhat more time than a good schedule of this makespan takes."""
    a, costs = subproblem.shop.arrays, subproblem.costs
    orders, machines = len(a.release), int(a.first_machine[-1])
    source = np.lexsort((costs.option, a.option_operation))
    time = a.option_time[source]

    span = min(int(1.4 * makespan), subproblem.shop.horizon) + 1
    per_unit = np.bincount(a.route_unit[a.operation_route[a.option_operation]]).max()
    most = max(16, int(min(_MAX_SLOTS, _MAX_STEP_WORK / len(time), _MAX_TABLE / per_unit)))
    # Where time costs nothing, all of it fits in one slot.
    shift = (span // most if costs.completion else subproblem.shop.horizon).bit_length()
    slots = (span >> shift) + 1
    option_slots = np.minimum(time >> shift, slots)
    fastest = np.minimum.reduceat(option_slots, a.first_option[:-1])

    # A table cell is at most 2**29 quanta, an option 2**28 and its slots 2**30: the sum fits.
    longest = int(_tails(a, np.maximum.reduceat(option_slots, a.first_option[:-1])).max())
    room = min(_MAX_RESOLUTION, 2**29 // (2 * slots + BLOCK + longest), 2**29 // (slots * orders))
    resolution = 1 << max(0, room.bit_length() - 1)
    per_slot = costs.completion << shift
    dearest = orders * (
        per_slot * (2 + (subproblem.shop.horizon >> shift)) + int(costs.route.max())
    )
    dearest += int(costs.option.max()) * len(a.operation_route)
    # Only limits have multipliers then, and these move in steps that suit the routes' costs.
    stride = per_slot or int(costs.route.max() + costs.option.max()) // LIMIT_WEIGHT + 1
    scale = max(1, min(resolution // gcd(resolution, stride), 2**58 // max(1, dearest)))
    resolution = min(resolution, stride * scale)
    quantum = stride * scale // resolution
    option_cost = costs.option[source] * scale
    option_quanta = np.minimum(option_cost // quantum, 2**28)
    priced = machines * slots + 2 * LIMIT_WEIGHT * orders * len(subproblem.limits)

    def least(by_option: Ints) -> Ints:
        return _tails(a, np.minimum.reduceat(by_option, a.first_option[:-1]))

    to_end = _tails(a, fastest)
    return Grid(
        first_operation=a.first_operation,
        first_option=a.first_option,
        first_machine=a.first_machine,
        route_order=a.route_order,
        route_unit=a.route_unit,
        route_cost=costs.route * scale,
        option_operation=a.option_operation,
        option_machine=a.option_machine[source],
        option_time=time,
        option_slots=option_slots,
        option_cost=option_cost,
        option_quanta=option_quanta,
        option_source=source,
        head=to_end[a.first_operation[a.operation_route]] - to_end,
        tail=least(option_cost + costs.completion * scale * time),
        quantum_tail=least(option_quanta + resolution * option_slots),
        scale=scale,
        per_tick=costs.completion * scale,
        quantum=quantum,
        resolution=resolution,
        shift=shift,
        slots=slots,
        width=slots + int(option_slots.max()) + BLOCK,
        max_multiplier=min(2**29 // slots, 2**59 // (quantum * priced)),
        typical_slots=max(1, int(np.median(fastest))),
    )


def _tails(a: Arrays, by_operation: Ints) -> Ints:
    """For each operation, the sum over it and those after it on its route."""
    sums, route = by_operation.tolist(), a.operation_route.tolist()
    for operation in range(len(sums) - 2, -1, -1):
        if route[operation] == route[operation + 1]:
            sums[operation] += sums[operation + 1]
    return np.array(sums, np.int64)
