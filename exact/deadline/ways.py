"""A route's cheapest way through its open starts, when each slot of each machine has a price."""

import numpy as np
from numpy.typing import NDArray

from ...core.kernel import inner
from ...core.shop import Ints
from .starts import BLOCK, Slots, Starts

Quanta = NDArray[np.int32]

# All prices add up to `MOST_PAID` at most, so a start's price and the cost of no way fit 32 bits.
MOST_PAID = 2**29
NO_WAY = 2**30


def empty_table(slots: Slots) -> Quanta:
    """Room for the costs of any one route."""
    return np.zeros((np.diff(slots.first_operation).max() + 1) * slots.width, np.int32)


@inner
def cheapest_way(
    slots: Slots, starts: Starts, ends: Ints, route: int, paid: Quanta, table: Quanta
) -> int:
    """The route's least cost, or `NO_WAY`. An option is tried from its first start to its `ends`.

    `paid` holds the running sums of each machine's prices. Row j of `table` becomes f[j, t], the
    cost of operation j and those after it if it may start from slot t on:

        f[j, t] = min(f[j, t + 1], min over options open at t of its slots' price + f[j + 1, t + p])

    Unsigned indices let the loops over t vectorise.
    """
    first, end, width = slots.first_operation[route], slots.first_operation[route + 1], slots.width
    row = np.uint64((end - first) * width)
    for t in range(np.uint64(width)):
        table[row + t] = 0
    for operation in range(end - 1, first - 1, -1):
        after, row = row, np.uint64((operation - first) * width)
        for t in range(np.uint64(width)):
            table[row + t] = NO_WAY
        earliest, latest = width, 0
        for option in range(slots.first_option[operation], slots.first_option[operation + 1]):
            begin, until = starts.first[option], ends[option]
            if begin >= until:
                continue
            earliest, latest = min(earliest, begin), max(latest, until)
            time, sums = np.uint64(slots.time[option]), slots.machine[option] * width
            before, behind = np.uint64(sums - slots.lead[option]), np.uint64(sums) + time
            own, then = np.uint64(option * width), after + time
            for t in range(np.uint64(begin), np.uint64(until + (begin - until) % BLOCK)):
                cost = np.int32(paid[behind + t] - paid[before + t] + table[then + t])
                cost = cost if starts.is_open[own + t] else np.int32(NO_WAY)
                table[row + t] = min(table[row + t], cost)
        if earliest >= latest:
            return NO_WAY
        least = np.int32(NO_WAY)
        for back in range(np.uint64(latest - earliest)):
            at = row + np.uint64(latest - 1) - back
            least = min(least, table[at])
            table[at] = least
        for t in range(np.uint64(earliest)):
            table[row + t] = least
    return int(np.int64(table[0]))
