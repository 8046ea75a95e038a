"""The bound: price each slot of each machine by a multiplier, and let each order plan alone.

For any multipliers >= 0, the orders' cheapest priced costs less the sum of all multipliers bound
the cost of every schedule. Multipliers move in floating point but are cut to whole quanta before
use, so the bound itself is exact.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...core.ends import lateness_cost
from ...core.kernel import inner, kernel
from ...core.shop import Ints
from .grid import BLOCK, HUGE, Grid
from .slot_rules import is_barred

Floats = NDArray[np.float32]
Quanta = NDArray[np.int32]

# The averaged multipliers remember about this share of the steps so far.
_MEMORY = 0.15
_STEPS_BETWEEN_BOUNDS = 16
# Columns of the slots that an operation holds.
_MACHINE, _BEGIN, _END = range(3)


class Relaxation(NamedTuple):
    """Some orders, each with the routes still open to it, from some point on.

    Attributes:
        routes: Sorted, so that each order's routes stand together.
        first: The next operation of each of those routes.
        ready: The tick from which it may start.
        machine: The first machine that counts.
        free: The tick from which that machine and each following one that counts is free.
        use: For each limit and each of the routes, how much of the limit the route takes.
        room: Each limit's cap.
    """

    routes: Ints
    first: Ints
    ready: Ints
    machine: int
    free: Ints
    use: NDArray[np.float64]
    room: NDArray[np.float64]


def of_one_unit(routes: Ints, first: Ints, ready: Ints, machine: int, free: Ints) -> Relaxation:
    """Limits count only where orders choose their units."""
    return Relaxation(routes, first, ready, machine, free, np.zeros((0, len(routes))), np.zeros(0))


class Pace(NamedTuple):
    """How many steps to take, and the first and last step's length, in the cost of a slot.

    Attributes:
        surcharge: What an order pays, in steps, for a slot that another one holds. It keeps orders
            that are indifferent from all rushing to the same slots.
    """

    steps: int
    first: float
    last: float
    momentum: float = 0.85
    surcharge: float = 0.0


class Priced(NamedTuple):
    """The end of an ascent.

    Attributes:
        multipliers: In quanta: the slots machine by machine, then the limits.
        bound: The bound at those multipliers.
        route_cost: Each route's cheapest priced cost at those multipliers.
        share: How often each route was its order's choice of late.
    """

    multipliers: Floats
    bound: int
    route_cost: Ints
    share: Floats


class _Scratch(NamedTuple):
    paid: Quanta
    top: Ints
    table: Quanta
    other_table: Quanta
    use: Floats
    taken: Floats
    route_cost: Ints
    contends: Ints
    held: Ints


@inner
def _accumulate(grid: Grid, part: Relaxation, multipliers: Floats, paid: Quanta, top: Ints) -> int:
    """Fill `paid` with prefix sums and `top` with each unit's last priced slot + 1. Sum all."""
    total = unit = 0
    for u in range(len(top)):
        top[u] = grid.slot_rules.top[u]
    for local, free in enumerate(part.free):
        while grid.first_machine[unit + 1] <= part.machine + local:
            unit += 1
        row, sums = np.uint64(local * grid.slots), np.uint64(local * grid.width)
        last = 0
        for t in range(np.uint64(grid.slots)):
            last = max(last, int(np.int64(t)) + 1 if multipliers[row + t] >= 1 else 0)
        running = 0
        for t in range(np.uint64(last)):
            paid[sums + t] = running
            running += int(multipliers[row + t])
        for t in range(np.uint64(last), np.uint64(grid.width)):
            paid[sums + t] = running
        total += running
        top[unit] = max(top[unit], last, min(free >> grid.shift, grid.slots))
    return total


@inner
def _first_slot(grid: Grid, part: Relaxation, option: int) -> int:
    """In which an option can start, as far as its machine goes."""
    if not grid.option_slots[option]:
        return 0
    free = part.free[grid.option_machine[option] - part.machine] >> grid.shift
    return int(max(free + grid.slot_rules.lead[option], grid.slot_rules.opening[option]))


@inner
def _cheapest_way(
    grid: Grid, part: Relaxation, entry: int, paid: Quanta, top: int, table: Quanta
) -> int:
    """A route's cheapest priced cost in quanta, by a backward recursion over operations and slots.

    Row j of `table` becomes f[j, t], the cost of the j-th remaining operation and those after it
    if it may start from slot t on. With n operations, and options of p slots on machine k:

        f[n, t] = the cost of ending in slot t
        f[j, t] = min(f[j, t + 1], min over options of cost + paid[k, t + p] - paid[k, t]
                                                            + f[j + 1, t + p])

    An option also pays for the slots of its shortest set-up, and cannot overlap downtime.
    From `top` on nothing has a price or a rule and the route is settled, so f is linear in t.
    Unsigned indices let the loops over t vectorise.
    """
    route, costs, rules = part.routes[entry], grid.slot_costs, grid.slot_rules
    first, end = part.first[entry], grid.first_operation[route + 1]
    per_slot, ready = np.int32(costs.slope[route]), part.ready[entry] >> grid.shift
    if ready >= top:
        return int(per_slot * ready + costs.intercept[route] + grid.quantum_tail[first])
    reach = np.uint64(top + grid.width - grid.slots)
    row = np.uint64((end - first) * grid.width)
    for t in range(np.uint64(ready), reach):
        table[row + t] = per_slot * np.int32(t) + costs.intercept[route]
    rate, bend, tardy = costs.rate[route], costs.bend[route], costs.tardy[route]
    for slot in range(ready, costs.settled[route]):
        lateness = costs.step[route] + tardy * (slot - bend) if slot >= bend else 0
        table[row + np.uint64(slot)] = rate * slot + lateness
    for operation in range(end - 1, first - 1, -1):
        after, row = row, np.uint64((operation - first) * grid.width)
        earliest = min(top, ready + grid.head[operation] - grid.head[first])
        tail = costs.intercept[route] + grid.quantum_tail[operation]
        least = np.int32(per_slot * top + tail)
        for t in range(np.uint64(earliest), np.uint64(top)):
            table[row + t] = least
        for t in range(np.uint64(top), reach):
            table[row + t] = per_slot * np.int32(t) + tail
        for option in range(grid.first_option[operation], grid.first_option[operation + 1]):
            machine = grid.option_machine[option] - part.machine
            slots, cost = np.uint64(grid.option_slots[option]), np.int32(grid.option_quanta[option])
            begin = max(earliest, _first_slot(grid, part, option))
            sums_end, then = np.uint64(machine * grid.width) + slots, after + slots
            sums = np.uint64(machine * grid.width - rules.lead[option])
            # Whole blocks are faster than a ragged end, and change no cell from `top` on.
            blocks = range(np.uint64(begin), np.uint64(top + (begin - top) % BLOCK))
            if begin >= rules.last_down[grid.option_machine[option]]:
                for t in blocks:
                    priced = np.int32(cost + paid[sums_end + t] - paid[sums + t] + table[then + t])
                    table[row + t] = min(table[row + t], priced)
                continue
            down = np.uint64(grid.option_machine[option] * grid.width)
            for t in blocks:
                priced = np.int32(cost + paid[sums_end + t] - paid[sums + t] + table[then + t])
                is_up = rules.down[down + slots + t] == rules.down[down + t]
                table[row + t] = min(table[row + t], priced if is_up else np.int32(2**31 - 1))
        for back in range(np.uint64(top - earliest)):
            at = row + np.uint64(top - 1) - back
            least = min(least, table[at])
            table[at] = least
    return int(np.int64(table[ready]))


@inner
def _top(grid: Grid, work: _Scratch, route: int) -> int:
    return int(max(work.top[grid.route_unit[route]], grid.slot_costs.settled[route]))


@inner
def _charge(grid: Grid, work: _Scratch, order: int, surcharge: int) -> None:
    """Add to the prices of the slots that an order holds."""
    for held in work.held[order]:
        if held[_END] > held[_BEGIN]:
            row, extra = held[_MACHINE] * grid.width, np.int32(0)
            for t in range(np.uint64(row + held[_BEGIN] + 1), np.uint64(row + held[_END] + 1)):
                extra = np.int32(extra + surcharge)
                work.paid[t] += extra
            for t in range(np.uint64(row + held[_END] + 1), np.uint64(row + grid.width)):
                work.paid[t] += extra


@inner
def _occupy(
    grid: Grid, part: Relaxation, entry: int, work: _Scratch, table: Quanta, held: Ints
) -> None:
    """Follow the cheapest way through a route's table, and note the slots that it takes."""
    route = part.routes[entry]
    first, end = part.first[entry], grid.first_operation[route + 1]
    top, t = _top(grid, work, route), part.ready[entry] >> grid.shift
    per_slot, rules = grid.slot_costs.slope[route], grid.slot_rules
    for i in range(len(held)):
        held[i, _BEGIN] = held[i, _END] = 0
    for operation in range(first, end):
        row = (operation - first) * grid.width
        while t < top and table[row + t] == table[row + t + 1]:
            t += 1
        if t >= grid.slots or (t >= top and not per_slot):  # The rest can wait past all slots.
            return
        least, chosen = HUGE, grid.first_option[operation]
        for option in range(grid.first_option[operation], grid.first_option[operation + 1]):
            machine = grid.option_machine[option] - part.machine
            slots, priced = grid.option_slots[option], grid.option_quanta[option]
            if t >= top:
                priced += per_slot * slots
            elif t < _first_slot(grid, part, option) or is_barred(
                rules, option, grid.option_machine[option], grid.width, t, slots
            ):
                continue
            else:
                sums = machine * grid.width + t
                priced += work.paid[sums + slots] - work.paid[sums - rules.lead[option]]
                priced += table[row + grid.width + t + slots]
            if priced < least:
                least, chosen = priced, option
        own, begin = held[operation - first], max(0, t - rules.lead[chosen])
        own[_MACHINE], own[_BEGIN] = grid.option_machine[chosen] - part.machine, begin
        t += grid.option_slots[chosen]
        own[_END], slot = min(t, grid.slots), own[_MACHINE] * grid.slots
        for taken in range(np.uint64(slot + begin), np.uint64(slot + own[_END])):
            work.use[taken] += np.float32(1)


@inner
def alone(grid: Grid, route: int, operation: int, ready: int) -> int:
    """A bound, in exact ticks, on the rest of a route that never has to wait."""
    cost = grid.ends.rate[np.uint64(route)] * ready + grid.tail[np.uint64(operation)]
    return int(cost + lateness_cost(grid.ends, route, ready + grid.time_tail[np.uint64(operation)]))


@inner
def _route_cost(
    grid: Grid, part: Relaxation, entry: int, multipliers: Floats, work: _Scratch, table: Quanta
) -> int:
    route = part.routes[entry]
    quanta = _cheapest_way(grid, part, entry, work.paid, _top(grid, work, route), table)
    # Quanta are rounded down, so the exact cost without multipliers can be the better bound.
    cost = max(grid.quantum * quanta, alone(grid, route, part.first[entry], part.ready[entry]))
    for limit in range(len(part.room)):
        price = multipliers[len(multipliers) - len(part.room) + limit]
        cost += grid.quantum * int(price * part.use[limit, entry])
    return int(cost + grid.route_cost[route])


@inner
def _relax(
    grid: Grid, part: Relaxation, multipliers: Floats, work: _Scratch, full: bool, surcharge: int
) -> int:
    """Let each order choose, and leave the use of slots, limits and routes in `work`.

    The result is a bound only without a surcharge and if `full`. Otherwise routes that were far
    behind are skipped.
    """
    limits = len(multipliers) - len(part.room)
    quanta = _accumulate(grid, part, multipliers, work.paid, work.top)
    for i in range(len(multipliers)):
        work.use[i] = 0
    for limit, room in enumerate(part.room):
        # Rounded up, by more than the floating-point error of all orders' terms.
        quanta += int(multipliers[limits + limit] * room * (1 + 1e-12)) + (
            multipliers[limits + limit] > 0
        )
        work.use[limits + limit] = 1 - room
    bound = -grid.quantum * quanta
    margin = int(grid.quantum * grid.slot_quanta * grid.typical_slots)
    table, best_table = work.table, work.other_table
    for order in range(len(work.held) - 1 if surcharge else 0):
        _charge(grid, work, order, surcharge)
    least, chosen, first, order = HUGE, 0, 0, 0
    for entry, route in enumerate(part.routes):
        work.taken[entry] = 0
        if surcharge and entry == first:
            _charge(grid, work, order, -surcharge)
        if full or work.contends[entry]:
            work.route_cost[entry] = _route_cost(grid, part, entry, multipliers, work, table)
            if work.route_cost[entry] < least:
                least, chosen, table, best_table = work.route_cost[entry], entry, best_table, table
        last = entry + 1 == len(part.routes)
        if last or grid.route_order[part.routes[entry + 1]] != grid.route_order[route]:
            held = work.held[order if surcharge else -1]
            _occupy(grid, part, chosen, work, best_table, held)
            if surcharge:
                _charge(grid, work, order, surcharge)
            for limit in range(len(part.room)):
                work.use[limits + limit] += part.use[limit, chosen]
            if full:
                for rival in range(first, entry + 1):
                    work.contends[rival] = work.route_cost[rival] <= least + margin
            work.taken[chosen] = 1
            bound, least, first, order = bound + least, HUGE, entry + 1, order + 1
    return int(bound)


@inner
def _blend(average: Floats, latest: Floats, weight: float) -> None:
    share = np.float32(weight)
    for i in range(len(average)):
        average[i] += share * (latest[i] - average[i])


@inner
def _step(
    multipliers: Floats, drift: Floats, use: Floats, length: float, momentum: float, most: int
) -> None:
    """Raise the price of what is overused and lower that of what is not, with momentum."""
    step, ceiling = np.float32(length), np.float32(most)
    for i in range(len(multipliers)):
        excess = use[i] - np.float32(1)
        drift[i] += np.float32(1 - momentum) * (excess - drift[i])
        direction = drift[i] + np.float32(1 - momentum) * (excess - drift[i])
        multipliers[i] = min(max(multipliers[i] + step * direction, np.float32(0)), ceiling)


@kernel
def ascend(
    grid: Grid, part: Relaxation, start: Floats, cutoff: int, pace: Pace, stop: Ints
) -> Priced:
    """Raise the bound by subgradient steps.

    The steps overshoot; it is their running average that gives the bound. Returns the best
    multipliers seen, as soon as they reach `cutoff` or `stop[0]` is set.
    """
    routes, longest = len(part.routes), 0
    for entry, route in enumerate(part.routes):
        longest = max(longest, grid.first_operation[route + 1] - part.first[entry])
    work = _Scratch(
        np.empty(len(part.free) * grid.width, np.int32),
        np.empty(len(grid.first_machine), np.int64),
        np.empty((longest + 1) * grid.width, np.int32),
        np.empty((longest + 1) * grid.width, np.int32),
        np.empty(len(start), np.float32),
        np.empty(routes, np.float32),
        np.empty(routes, np.int64),
        np.empty(routes, np.int64),
        np.zeros((routes + 1 if pace.surcharge else 1, longest, 3), np.int64),
    )
    multipliers, average = np.empty(len(start), np.float32), np.empty(len(start), np.float32)
    drift, best = np.empty(len(start), np.float32), np.empty(len(start), np.float32)
    route_cost, share, bound = np.empty(routes, np.int64), np.empty(routes, np.float32), -HUGE
    for i, price in enumerate(start):
        multipliers[i] = average[i] = min(price, np.float32(grid.max_multiplier))
        drift[i] = 0
    for step in range(pace.steps + 1):
        if step == pace.steps or stop[0] or step % _STEPS_BETWEEN_BOUNDS == 0:
            reached = _relax(grid, part, average, work, True, 0)
            if reached > bound:
                bound = reached
                for i, price in enumerate(average):
                    best[i] = price
                for entry in range(routes):
                    route_cost[entry] = work.route_cost[entry]
                    share[entry] = share[entry] if step else work.taken[entry]
            if step == pace.steps or stop[0] or bound >= cutoff:
                break
        length = grid.slot_quanta * pace.first * (pace.last / pace.first) ** (step / pace.steps)
        surcharge = min(int(np.ceil(pace.surcharge * length)), grid.max_multiplier // routes)
        if step or surcharge:
            halfway = step % _STEPS_BETWEEN_BOUNDS == _STEPS_BETWEEN_BOUNDS // 2
            _relax(grid, part, multipliers, work, halfway, surcharge)
        _step(multipliers, drift, work.use, length, pace.momentum, grid.max_multiplier)
        _blend(average, multipliers, min(1.0, 1 / (_MEMORY * (step + 1))))
        _blend(share, work.taken, min(1.0, 2 / (step + 1)))
    return Priced(best, bound, route_cost, share)
