"""The search for good prices in a table of ends. It proves nothing, so it may round freely.

As in `pricing`, each order sees a surcharge on the ticks that the others hold.
"""

from typing import NamedTuple

import numpy as np
from numpy import uint64 as at
from numpy.typing import NDArray

from ...core.kernel import inner, kernel
from ...core.shop import Ints
from .end_table import EndTable, Windows
from .pricing import Floats, Pace, Quanta

# In the units of this search: all prices and the dearest end come to about so much, and no way.
_TOTAL, _BARRED = 2**26, 2**30
_MEMORY, _SAMPLES = 0.15, 96


class Choices(NamedTuple):
    """What the orders chose, by one of the last steps and order."""

    row: Ints
    end: Ints


class _Market(NamedTuple):
    """`cost` is by row and end. The others are by pool and tick; `paid` has running sums."""

    cost: Quanta
    prices: Floats
    averaged: Floats
    drift: Floats
    use: Floats
    paid: Quanta


def better_prices(
    table: EndTable, windows: Windows, guess: Floats, pace: Pace, stop: Ints
) -> tuple[NDArray[np.float32], Choices]:
    """The pace's steps are in the costs of the table."""
    width = int(windows.stop.max())
    cost = table.cost[:, :width]
    cost = cost - np.minimum.reduceat(cost.min(axis=1), table.first_row[:-1])[table.order, None]
    dearest = cost[np.arange(len(cost)), windows.stop - 1]
    dearest = dearest.max(where=(windows.first < windows.stop) & (dearest < 2**59), initial=0)
    unit = (float(guess.sum()) + dearest + 8 * pace.first * width) / _TOTAL
    prices = np.ascontiguousarray(guess[:, :width] / np.float32(unit))
    drift, use = np.zeros((2, *prices.shape), np.float32)
    whole = np.minimum(cost / unit, _BARRED).astype(np.int32)
    market = _Market(whole, prices, prices.copy(), drift, use, np.zeros(prices.shape, np.int32))
    choices = Choices(*np.zeros((2, min(_SAMPLES, pace.steps), len(table.first_row) - 1), np.int64))
    steps = pace._replace(first=pace.first / unit, last=pace.last / unit)
    _ascend(
        table.first_row, table.pool, table.time, table.size, windows, market, choices, steps, stop
    )
    better = np.zeros_like(guess)
    better[:, :width] = market.averaged * np.float32(unit)
    return better, choices


@inner
def _hold(market: _Market, pool: int, end: int, time: int, uses: int, surcharge: int) -> None:
    """Take the ticks up to an end, or give them back."""
    paid, use, extra = market.paid[pool], market.use[pool], np.int32(0)
    for t in range(at(max(0, end - time)), at(end)):
        use[t] += np.float32(uses)
        extra = np.int32(extra + uses * surcharge)
        paid[t + at(1)] += extra
    for t in range(at(end + 1), at(len(paid))):
        paid[t] += extra


@inner
def _cheapest(cost: Quanta, paid: Quanta, time: int, first: int, stop: int) -> tuple[int, int]:
    """A row's least priced cost and its end. Two plain passes vectorise, and one would not."""
    ends, before = range(at(max(first, time)), at(stop)), at(time)
    least, end = np.int32(2**31 - 1), np.int32(stop - 1)
    for t in ends:
        least = min(least, np.int32(cost[t] + paid[t] - paid[t - before]))
    for t in ends:
        is_least = np.int32(cost[t] + paid[t] - paid[t - before]) == least
        end = min(end, np.int32(t) if is_least else np.int32(2**31 - 1))
    return int(np.int64(least)), int(np.int64(end))


@kernel
def _ascend(
    first_row: Ints, pool: Ints, time: Ints, size: Ints, windows: Windows,
    market: _Market, choices: Choices, pace: Pace, stop: Ints,
) -> None:  # fmt: skip
    for step in range(pace.steps):
        length = np.float32(pace.first * (pace.last / pace.first) ** (step / pace.steps))
        surcharge, fresh = int(pace.surcharge * length) + 1, np.float32(1 - pace.momentum)
        for k in range(len(size)):
            paid, prices, use, running = (
                market.paid[k],
                market.prices[k],
                market.use[k],
                np.int32(0),
            )
            for t in range(at(len(paid))):
                paid[t] = np.int32(prices[t] + np.float32(0.5) + np.float32(surcharge) * use[t])
            for t in range(at(len(paid))):
                running, paid[t] = np.int32(running + paid[t]), running
        now, before = step % len(choices.row), (step - 1) % len(choices.row)
        for order in range(len(first_row) - 1):
            chosen, end, least = choices.row[before, order], choices.end[before, order], 2**31
            if step:
                _hold(market, pool[chosen], end, time[chosen], -1, surcharge)
            for row in range(first_row[order], first_row[order + 1]):
                first, last = windows.first[row], windows.stop[row]
                if first < last:
                    own = _cheapest(
                        market.cost[row], market.paid[pool[row]], time[row], first, last
                    )
                    if own[0] < least:
                        chosen, least, end = row, own[0], own[1]
            _hold(market, pool[chosen], end, time[chosen], 1, surcharge)
            choices.row[now, order], choices.end[now, order] = chosen, end
        weight = np.float32(min(1.0, 1 / (_MEMORY * (step + 1))))
        for k in range(len(size)):
            prices, averaged, drift = market.prices[k], market.averaged[k], market.drift[k]
            use, room = market.use[k], np.float32(size[k])
            for t in range(at(len(prices))):
                course = drift[t] + fresh * (use[t] - room - drift[t])
                price = prices[t] + length * course
                prices[t] = max(price, np.float32(0))
                drift[t] = course if price > 0 else np.float32(0)
                averaged[t] += weight * (prices[t] - averaged[t])
        if stop[0] and step >= len(choices.row):  # Every sample must be a choice of its order.
            return
