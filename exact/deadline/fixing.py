"""The proof, in whole numbers: prices refute the open starts, or bar some of them.

No slot is taken twice, so a schedule's ways cost at most what all slots do, plus what the schedule
itself may cost. The slack is that sum less each order's cheapest way. Below 0, there is no
schedule. Otherwise a start is in no schedule if the cheapest way through it is dearer than its
order's cheapest by more than the slack.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...core.kernel import inner, kernel
from ...core.shop import Ints
from .starts import Quanta, Slots, Starts
from .ways import MOST_PAID, cheapest_way, empty_table, no_way


class Fixed(NamedTuple):
    """The slack as a share of all prices, and how many starts are left."""

    slack: float
    starts: int


def fix(slots: Slots, starts: Starts, prices: NDArray[np.float32 | np.bool_]) -> Fixed | None:
    """Bar what these prices rule out. None if that is everything. Any prices give a true answer."""
    whole = whole_prices(prices)
    slack, left = slack_at(slots, starts, whole)
    return None if slack < 0 else Fixed(slack / max(int(whole.sum()), 1), left)


def whole_prices(prices: NDArray[np.float32 | np.bool_], total: int = MOST_PAID) -> Ints:
    """Rounded down, and scaled down until they add up to at most `total`."""
    whole = np.fmin(np.fmax(prices, np.float32(0)), total).astype(np.int64)
    return whole // (-(-int(whole.sum()) // total) or 1)


def slack_at(
    slots: Slots, starts: Starts, prices: Ints, most: int = 0, bars: bool = True
) -> tuple[int, int]:
    """The slack if a schedule may cost at most so much, and the starts left if it `bars` any."""
    table = empty_table(slots)
    paid = np.zeros((slots.machines, slots.width), table.dtype)
    np.cumsum(prices.reshape(paid.shape)[:, :-1], axis=1, out=paid[:, 1:])
    total = int(paid[:, -1].sum()) + most
    cheapest = np.full(len(slots.first_route) - 1, 2**62, np.int64)
    rows = np.zeros(2 * slots.width, table.dtype)
    return _fix(slots, starts, paid.ravel(), total, cheapest, table, rows, bars)


@inner
def _bar_dearer(
    slots: Slots, starts: Starts, route: int, most: int, paid: Quanta, table: Quanta, rows: Quanta
) -> int:
    """Bar the route's starts that no way of at most this cost takes, and count the others.

    The first of the two `rows` holds the least cost of being ready for an operation by each slot.
    """
    first, width, left = slots.first_operation[route], np.uint64(slots.width), 0
    quanta, none = table.dtype.type, no_way(table)
    for t in range(width):
        rows[t] = 0
    for operation in range(first, slots.first_operation[route + 1]):
        for t in range(width):
            rows[width + t] = none
        for option in range(slots.first_option[operation], slots.first_option[operation + 1]):
            begin, end = starts.first[option], starts.end[option]
            if begin >= end:
                continue
            time, sums = np.uint64(slots.time[option]), slots.machine[option] * slots.width
            before, behind = np.uint64(sums - slots.lead[option]), np.uint64(sums) + time
            own, fee = option * slots.width, slots.option_cost[option]
            then = np.uint64((operation - first + 1) * slots.width) + time
            for t in range(np.uint64(begin), np.uint64(end)):
                cost = quanta(rows[t] + paid[behind + t] - paid[before + t] + fee)
                stays = cost <= quanta(most - table[then + t])
                stays &= starts.is_open[np.uint64(own) + t] != 0
                starts.is_open[np.uint64(own) + t] = stays
                ended = width + time + t
                rows[ended] = min(rows[ended], cost if stays else quanta(none))
                left += stays
            while begin < end and not starts.is_open[own + begin]:
                begin += 1
            while begin < end and not starts.is_open[own + end - 1]:
                end -= 1
            starts.first[option], starts.end[option] = begin, end
        least = quanta(none)
        for t in range(width):
            least = min(least, rows[width + t])
            rows[t] = least
    return left


@kernel
def _fix(
    slots: Slots, starts: Starts, paid: Quanta, total: int,
    cheapest: Ints, table: Quanta, rows: Quanta, bars: bool,
) -> tuple[int, int]:  # fmt: skip
    """Find each order's cheapest way, and then bar starts unless the slack is negative."""
    slack, left = total, 0
    for is_barring in (False, True):
        for route, order in enumerate(slots.route_order):
            cost = cheapest_way(slots, starts, starts.end, route, paid, table)
            if is_barring:
                # Where the route has no way, the table is unfinished, and -1 bars all.
                most = cheapest[order] + slack if cost < no_way(table) else -1
                left += _bar_dearer(slots, starts, route, most, paid, table, rows)
            else:
                cheapest[order] = min(cheapest[order], cost)
        slack = total
        for cost in cheapest:
            slack = max(slack - cost, -no_way(table))
        if slack < 0 or not bars:
            break
    return slack, left
