"""The search for prices that leave little slack. It proves nothing, so it may use floats.

Orders take turns to choose their cheapest way, and see a surcharge on the slots that the others
hold, so that they do not all rush to the same cheap ones. After each sweep over the orders, prices
follow the slots' use, with momentum. Without costs only their ratios matter, so their sum stays.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...core.kernel import inner, kernel
from ...core.shop import Ints
from .starts import Quanta, Slots, Starts
from .ways import cheapest_way, empty_table, no_way

Prices = NDArray[np.float32]
Floats = NDArray[np.float64]

_TOTAL = 2**27
_MOMENTUM, _LEVELLING = 0.98, 0.02
# In steps: the surcharge for one more use of a slot, and how far prices look along their course.
_SURCHARGE, _LOOK_AHEAD = 3.0, 2.0
# The averaged prices remember about this share of the sweeps so far.
_MEMORY = 0.15
# An order tries all its options in every so many sweeps, and else those that it chose of late.
_FULL_SWEEP, _RECENT = 8, 100
_TURN_ORDERS = 31


class Pace(NamedTuple):
    """How many sweeps to make, and the first and last step as shares of a typical price."""

    sweeps: int
    first_step: float
    last_step: float

    def times(self, factor: float) -> "Pace":
        """With longer steps."""
        return Pace(self.sweeps, factor * self.first_step, factor * self.last_step)


class Tally(NamedTuple):
    """What the orders chose in the later sweeps: about the fractional schedule behind the prices.

    Attributes:
        share: By option, how often it was chosen.
        start, square: By operation, its starts and their squares, weighted like the shares.
    """

    share: Floats
    start: Floats
    square: Floats

    def by_operation(self, slots: Slots) -> tuple[Floats, Floats]:
        """How often each was made, and its mean start."""
        made = np.add.reduceat(self.share, slots.first_option[:-1])
        return made, self.start / np.maximum(made, 1e-9)


class _Market(NamedTuple):
    """By slot. `asked` is the price before surcharges, and `paid` the running sum after them."""

    is_priced: NDArray[np.bool_]
    prices: Prices
    averaged: Prices
    course: Prices
    asked: Prices
    use: Prices
    paid: Quanta


class _Choices(NamedTuple):
    """Each order's route and each operation's option and start; and when an option was chosen."""

    route: Ints
    option: Ints
    start: Ints
    last_chosen: Ints
    ends: Ints
    tables: Quanta
    turns: Ints


def ascend(
    slots: Slots, starts: Starts, guess: Prices, is_priced: NDArray[np.bool_], pace: Pace,
    random: np.random.Generator, stop: Ints,
) -> tuple[Prices, Tally]:  # fmt: skip
    """Better prices than the guess, for the slots that may have one. It ends early on `stop`."""
    prices = guess * is_priced
    if not slots.delay_cost:
        prices = prices if prices.any() else is_priced.astype(np.float32)
        prices *= _TOTAL / max(1.0, float(prices.sum()))
    course, asked, use = np.zeros((3, len(prices)), np.float32)
    paid = np.zeros(len(prices), np.int32)
    market = _Market(is_priced, prices, prices.copy(), course, asked, use, paid)
    orders, operations = len(slots.first_route) - 1, len(slots.operation_route)
    choices = _Choices(
        np.full(orders, -1), np.zeros(operations, np.int64), np.zeros(operations, np.int64),
        np.full(len(slots.time), -_RECENT), starts.end.copy(), np.stack([empty_table(slots)] * 2),
        random.random((_TURN_ORDERS, orders)).argsort(),
    )  # fmt: skip
    tally = Tally(np.zeros(len(slots.time)), np.zeros(operations), np.zeros(operations))
    _ascend(slots, starts, market, choices, tally, pace, stop)
    return market.averaged, tally


@inner
def _price(market: _Market, slot: int, surcharge: np.float32) -> np.int32:
    price = market.asked[slot] + surcharge * market.use[slot]
    return np.int32(min(max(price, np.float32(0)), np.float32(_TOTAL)))


@inner
def _book(
    slots: Slots, market: _Market, choices: _Choices, route: int, uses: int, surcharge: np.float32
) -> None:
    """Take the slots of the route's chosen way, or give them back."""
    paid, one = market.paid, np.uint64(1)
    for operation in range(slots.first_operation[route], slots.first_operation[route + 1]):
        option = choices.option[operation]
        row = slots.machine[option] * slots.width
        begin = np.uint64(row + choices.start[operation] - slots.lead[option])
        end = np.uint64(row + choices.start[operation] + slots.time[option])
        running, before = paid[begin], paid[end]
        for slot in range(begin, end):
            market.use[slot] += np.float32(uses)
            running = np.int32(running + _price(market, slot, surcharge))
            paid[slot + one] = running
        change = np.int32(running - before)
        if change:
            for later in range(end + one, np.uint64(row + slots.width)):
                paid[later] += change


@inner
def _follow(
    slots: Slots, starts: Starts, choices: _Choices, route: int, paid: Quanta, table: Quanta
) -> bool:
    """Choose the way that the route's table found cheapest. That fails if its sums overflowed."""
    first, width, t = slots.first_operation[route], slots.width, 0
    for operation in range(first, slots.first_operation[route + 1]):
        row = (operation - first) * width
        least, last = table[row + t], slots.horizon
        if least >= no_way(table):
            return False
        while t < last:
            middle = (t + last + 1) >> 1
            t, last = (middle, last) if table[row + middle] == least else (t, middle - 1)
        for option in range(slots.first_option[operation], slots.first_option[operation + 1]):
            if starts.is_open[option * width + t]:
                at, time = slots.machine[option] * width + t, slots.time[option]
                price = paid[at + time] - paid[at - slots.lead[option]] + slots.option_cost[option]
                if np.int32(price + table[row + width + t + time]) == least:
                    choices.option[operation], choices.start[operation] = option, t
                    t += time
                    break
    return True


@inner
def _choose(
    slots: Slots, starts: Starts, choices: _Choices, order: int, paid: Quanta, since: int
) -> bool:
    """Give the order its cheapest way among the options chosen `since` a sweep, if it has one."""
    least, spare = no_way(paid), 0
    for route in range(slots.first_route[order], slots.first_route[order + 1]):
        first, end = slots.first_operation[route], slots.first_operation[route + 1]
        for option in range(slots.first_option[first], slots.first_option[end]):
            choices.ends[option] = starts.end[option] * (choices.last_chosen[option] >= since)
        cost = cheapest_way(slots, starts, choices.ends, route, paid, choices.tables[spare])
        if cost < least:
            least, choices.route[order], spare = cost, route, 1 - spare
    table = choices.tables[1 - spare]
    route = choices.route[order]
    return least < no_way(paid) and _follow(slots, starts, choices, route, paid, table)


@inner
def _reprice(
    market: _Market, step: np.float32, level: np.float32, weight: np.float32, keeps_sum: bool
) -> float:
    """Raise the prices of slots that are used above the level. Return by how much all rose."""
    zero, total, priced = np.float32(0), 0, 0
    for slot in range(len(market.prices)):
        course = np.float32(_MOMENTUM) * market.course[slot] + market.use[slot] - level
        price = market.prices[slot] + step * course
        stays = (price > 0) & market.is_priced[slot]
        market.prices[slot] = price if stays else zero
        market.course[slot] = course if stays else zero
        total += int(np.int32(market.prices[slot] + np.float32(0.5)))
        priced += stays
    rise = np.float32((total - _TOTAL) / max(priced, 1) if keeps_sum else 0)
    for slot in range(len(market.prices)):
        price = max(zero, market.prices[slot] - rise) if market.prices[slot] > 0 else zero
        market.prices[slot] = price
        market.averaged[slot] += weight * (price - market.averaged[slot])
    return float(rise)


@inner
def _typical_price(prices: Prices) -> float:
    """Of the slots that matter: the mean of the prices, weighted by themselves."""
    squares = total = 0
    for price in prices:
        whole = int(np.int64(np.int32(price)))
        squares, total = squares + whole * whole, total + whole
    return max(1.0, squares / max(total, 1))


@kernel
def _ascend(
    slots: Slots, starts: Starts, market: _Market, choices: _Choices,
    tally: Tally, pace: Pace, stop: Ints,
) -> None:  # fmt: skip
    # The use at which a price rests. It tends to the least load that the busiest slots can have.
    level = np.float32(1)
    tallied = (pace.sweeps + 1) // 2
    for sweep in range(pace.sweeps):
        share = pace.first_step * (pace.last_step / pace.first_step) ** (sweep / pace.sweeps)
        # Where few slots have all the price, longer steps would overflow the sums over the others.
        typical = max(_typical_price(market.prices), slots.delay_cost)
        step = np.float32(min(share * typical, _TOTAL / len(market.prices)))
        surcharge, ahead = np.float32(_SURCHARGE * step), np.float32(_LOOK_AHEAD * step)
        for at in range(len(market.prices)):
            market.asked[at] = market.prices[at] + ahead * market.course[at] - surcharge * level
        for slot in range(np.uint64(len(market.prices))):
            market.paid[slot] = _price(market, slot, surcharge)
        for machine in range(slots.machines):
            running, row = np.int32(0), np.uint64(machine * slots.width)
            for slot in range(row, row + np.uint64(slots.width)):
                running, market.paid[slot] = np.int32(running + market.paid[slot]), running

        for order in choices.turns[sweep % _TURN_ORDERS]:
            if sweep:
                _book(slots, market, choices, choices.route[order], -1, surcharge)
            is_full = sweep < _FULL_SWEEP // 2 or (sweep + order) % _FULL_SWEEP == 0
            since = -_RECENT if is_full else max(0, sweep - _RECENT)
            if stop[0] or not _choose(slots, starts, choices, order, market.paid, since):
                return
            route = choices.route[order]
            _book(slots, market, choices, route, 1, surcharge)
            weight = (sweep >= pace.sweeps - tallied) / tallied
            for operation in range(slots.first_operation[route], slots.first_operation[route + 1]):
                option, start = choices.option[operation], choices.start[operation]
                choices.last_chosen[option] = sweep
                tally.share[option] += weight
                tally.start[operation] += weight * start
                tally.square[operation] += weight * start * start

        latest = np.float32(1 / (1 + _MEMORY * sweep))
        rise = _reprice(market, step, level, latest, not slots.delay_cost)
        excess = rise / float(step) * (1 - _MOMENTUM)
        level = np.float32(level + _LEVELLING * max(-1.0, min(1.0, excess)))
