"""The starts that are open to each option if all routes must end by their deadlines."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...core.coarse import coarse_arrays
from ...core.shop import Arrays, Ints
from ...core.shop_rules import up_until
from ...core.subproblem import least_by_operation

# The recursion works through slots in blocks of this many, and rows have room for a ragged end.
BLOCK = 32
_FEWEST_SLOTS, _MOST_SLOTS = 16, 4096
_MOST_STARTS = 30_000_000
_MOST_PRICES = 2**20

# In 32 bits, which is quicker, unless exact costs need 64.
Quanta = NDArray[np.signedinteger[Any]]


class Slots(NamedTuple):
    """The shop with its times rounded down to slots, which only makes deadlines easier to meet.

    Attributes:
        lead: By option, the slots before its start that even its shortest set-up takes.
        ticks: In a slot.
        horizon: Every route ends when so many slots are over.
        width: The length of a row over time.
        option_cost: What a way pays for each option, besides prices. Only a certificate has costs.
        end_cost, end_row: What it pays for ending in a slot, and by route where that row begins.
        delay_cost: About what a slot's delay costs an order. It is 0 if nothing has a cost.
    """

    first_route: Ints
    route_order: Ints
    first_operation: Ints
    operation_route: Ints
    first_option: Ints
    option_operation: Ints
    machine: Ints
    time: Ints
    lead: Ints
    machines: int
    ticks: int
    horizon: int
    width: int
    option_cost: Quanta
    end_cost: Quanta
    end_row: Ints
    delay_cost: float


class Starts(NamedTuple):
    """Where each option may start.

    Attributes:
        is_open: Option by option, 1 for each such slot.
        first, end: By option, all those slots lie from `first` up to `end`.
    """

    is_open: NDArray[np.uint8]
    first: Ints
    end: Ints

    def copy(self) -> "Starts":
        """One that can be narrowed apart from this one."""
        return Starts(self.is_open.copy(), self.first.copy(), self.end.copy())


class Split(NamedTuple):
    """Either the operation starts before slot `end` on one of the `options`, or it does not."""

    kind: int
    operation: int
    options: slice
    end: int
    promise: float

    def side(self, slots: Slots, starts: Starts, holds: bool) -> Starts:
        """The starts that are left if it does, or if it does not."""
        narrowed = starts.copy()
        is_open = narrowed.is_open.reshape(-1, slots.width)
        if holds:
            # Without this operation a route has no way, so other routes lose their first one.
            route = slots.operation_route[self.operation]
            order = slots.route_order[route]
            for other in range(*slots.first_route[order : order + 2]):
                barred = self.operation if other == route else slots.first_operation[other]
                is_open[slice(*slots.first_option[barred : barred + 2])] = 0
        box = self.options, slice(self.end)
        is_open[box] = starts.is_open.reshape(is_open.shape)[box] if holds else 0
        return narrowed


def slot_ticks(a: Arrays, last_end: int) -> int:
    """The ticks in a slot: 1, unless the tables over so much time would be too large."""
    most = min(_MOST_SLOTS, _MOST_STARTS // len(a.option_time), _MOST_PRICES // a.first_machine[-1])
    return max(1, -(-last_end // max(_FEWEST_SLOTS, int(most))))


def open_starts(fine: Arrays, deadline: Ints, ticks: int) -> tuple[Slots, Starts]:
    """All starts that fit between release and deadline, after a set-up and outside downtime."""
    a, deadline = coarse_arrays(fine, ticks), deadline // ticks
    count = max(1, int(deadline.max()))
    # What takes longer than all the time there is fits nowhere, however much longer it takes.
    time = np.minimum(a.option_time, count + 1)
    lead = np.minimum(a.rules.shortest_setup, count + 1) * (time > 0)
    width = count + 1 + BLOCK
    slots = Slots(
        a.first_route, a.route_order, a.first_operation, a.operation_route, a.first_option,
        a.option_operation, a.option_machine, time, lead, int(a.first_machine[-1]), ticks, count,
        width, np.zeros(len(time), np.int32), np.zeros(width, np.int32), 0 * a.route_order, 0.0,
    )  # fmt: skip

    work = np.append(0, least_by_operation(a, time).cumsum())
    operation, route = a.option_operation, a.operation_route[a.option_operation]
    head = a.release[a.route_order[route]] + work[operation] - work[a.first_operation[route]]
    tail = work[a.first_operation[route + 1]] - work[operation + 1]
    first, end = np.maximum(head, lead), deadline[route] - tail - time + 1
    slot = np.arange(slots.width)
    is_open = (slot >= first[:, None]) & (slot < end[:, None])
    for machine in np.flatnonzero(np.diff(a.rules.first_stop)).tolist():
        options = np.flatnonzero((a.option_machine == machine) & (time > 0))
        is_open[options] &= slot + time[options, None] <= up_until(a.rules, machine, slot, count)
    return slots, Starts(is_open.view(np.uint8).ravel(), first, end)


def is_left(slots: Slots, starts: Starts) -> tuple[NDArray[np.bool_], Ints, Ints]:
    """Which options have a start, how many of them each operation has, and routes each order."""
    has_start = starts.first < starts.end
    options = np.add.reduceat(has_start, slots.first_option[:-1])
    routes = np.add.reduceat(options[slots.first_operation[:-1]] > 0, slots.first_route[:-1])
    return has_start, options, routes


def taken_slots(slots: Slots, starts: Starts) -> NDArray[np.bool_]:
    """Machine by machine, the slots that some operation takes at each of its open starts."""
    has_start, options, routes = is_left(slots, starts)
    is_sure = (options == 1) & (routes == 1)[slots.route_order[slots.operation_route]]
    begin, end = starts.end - 1 - slots.lead, starts.first + slots.time
    sure = np.flatnonzero(has_start & is_sure[slots.option_operation] & (begin < end))
    row, size = slots.machine[sure] * slots.width, slots.machines * slots.width
    changes = np.bincount(row + begin[sure], minlength=size)
    changes -= np.bincount(row + end[sure], minlength=size)
    return changes.cumsum() > 0
