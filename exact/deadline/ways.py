"""A route's cheapest way through its open starts, when each slot of each machine has a price."""

import numpy as np

from ...core.kernel import inner
from ...core.shop import Ints
from .starts import BLOCK, Quanta, Slots, Starts

# All prices add up to `MOST_PAID` at most, so a start's price and the cost of no way fit 32 bits.
# The costs of a way must stay well below that. With 64 bits, both are 2**30 times as large.
MOST_PAID = 2**29


@inner
def no_way(table: Quanta) -> int:
    """More than any way costs."""
    return int(np.iinfo(table.dtype).max // 2 + 1)


def empty_table(slots: Slots) -> Quanta:
    """Room for the costs of any one route."""
    rows = np.diff(slots.first_operation).max() + 1
    return np.zeros(rows * slots.width, slots.end_cost.dtype)


@inner
def cheapest_way(
    slots: Slots, starts: Starts, ends: Ints, route: int, paid: Quanta, table: Quanta
) -> int:
    """The route's least cost, or `no_way`. An option is tried from its first start to its `ends`.

    `paid` holds the running sums of each machine's prices. Row j of `table` becomes f[j, t], the
    cost of operation j and those after it if it may start from slot t on:

        f[j, t] = min(f[j, t + 1], min over options open at t of price + cost + f[j + 1, t + p])

    Unsigned indices let the loops over t vectorise.
    """
    first, end, width = slots.first_operation[route], slots.first_operation[route + 1], slots.width
    row, end_row = np.uint64((end - first) * width), np.uint64(slots.end_row[route])
    quanta, none = table.dtype.type, no_way(table)
    for t in range(np.uint64(width)):
        table[row + t] = slots.end_cost[end_row + t]
    for operation in range(end - 1, first - 1, -1):
        after, row = row, np.uint64((operation - first) * width)
        for t in range(np.uint64(width)):
            table[row + t] = none
        earliest, latest = width, 0
        for option in range(slots.first_option[operation], slots.first_option[operation + 1]):
            begin, until = starts.first[option], ends[option]
            if begin >= until:
                continue
            earliest, latest = min(earliest, begin), max(latest, until)
            time, sums = np.uint64(slots.time[option]), slots.machine[option] * width
            before, behind = np.uint64(sums - slots.lead[option]), np.uint64(sums) + time
            own, then, fee = np.uint64(option * width), after + time, slots.option_cost[option]
            for t in range(np.uint64(begin), np.uint64(until + (begin - until) % BLOCK)):
                cost = quanta(paid[behind + t] - paid[before + t] + table[then + t] + fee)
                cost = cost if starts.is_open[own + t] else quanta(none)
                table[row + t] = min(table[row + t], cost)
        if earliest >= latest:
            return none
        least = quanta(none)
        for back in range(np.uint64(latest - earliest)):
            at = row + np.uint64(latest - 1) - back
            least = min(least, table[at])
            table[at] = least
        for t in range(np.uint64(earliest)):
            table[row + t] = least
    return int(np.int64(table[0]))
