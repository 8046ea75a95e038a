"""Ways to split the open starts in two, and which of them are worth a try."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .ascent import Prices, Tally
from .starts import Slots, Starts, is_left

_UNIT, _MACHINE, _TIME = range(3)
# What a split gained when last tried counts this much against all earlier tries.
_LEARNING = 0.5


class Split(NamedTuple):
    """Either the operation starts before slot `end` on one of the `options`, or it does not."""

    kind: int
    operation: int
    options: slice
    end: int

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


class Splitter:
    """Ranks splits by how fractional and dear they are, and by what trying them has gained."""

    def __init__(self, operations: int) -> None:
        self._gain = np.full((3, operations), np.nan)
        self._promise = np.ones((3, operations))

    def splits(
        self, slots: Slots, starts: Starts, prices: Prices, tally: Tally, most: int
    ) -> list[Split]:
        """The most promising ones. There is none only if each order has a single way left."""
        first_option, operation_of = slots.first_option[:-1], slots.option_operation
        has_start, options, routes = is_left(slots, starts)
        earliest = np.minimum.reduceat(np.where(has_start, starts.first, slots.width), first_option)
        latest = np.maximum.reduceat(np.where(has_start, starts.end - 1, 0), first_option)
        made = np.add.reduceat(tally.share, first_option)
        share = np.maximum(made, 1e-9)
        start = tally.start / share
        spread = np.sqrt(np.maximum(tally.square / share - start**2, 0))
        time = np.add.reduceat(tally.share * slots.time, first_option) / share + 1
        favourite = np.lexsort((-tally.share, ~has_start, operation_of))[first_option]
        cost = _costs(slots, prices, tally, start)
        is_first = np.zeros(len(options), bool)
        is_first[slots.first_operation[:-1]] = True
        route_cost = np.add.reduceat(cost, slots.first_operation[:-1])[slots.operation_route]

        promise = np.zeros_like(self._gain)
        promise[_UNIT] = route_cost * _doubt(made)
        promise[_MACHINE] = cost * made * _doubt(tally.share[favourite] / share)
        # In the middle of the horizon, an order that must yield finds another to change with.
        leeway = np.maximum(np.minimum(start - earliest, latest - start), 0) / time
        steadiness = np.minimum(spread, time) / np.maximum(spread, time)
        promise[_TIME] = cost * made * steadiness / (2 + 2 * leeway)
        has_choice = routes[slots.route_order[slots.operation_route]] > 1
        is_split = np.stack([is_first & has_choice & (options > 0), options > 1, earliest < latest])

        self._promise = promise = promise + 1e-9
        known = self._gain[~np.isnan(self._gain)]
        untried = known.mean() + known.std() if len(known) else 1.0
        rank = promise * (np.where(np.isnan(self._gain), untried, self._gain) + 1e-3 * untried)
        ranked = np.argsort(np.where(is_split, -rank, np.inf), axis=None)[:most]
        found = []
        for kind, operation in zip(*np.unravel_index(ranked, rank.shape), strict=True):
            own, end = slice(*slots.first_option[operation : operation + 2]), slots.width
            if kind == _MACHINE:
                own = slice(favourite[operation], favourite[operation] + 1)
            elif kind == _TIME:
                end = 1 + max(
                    earliest[operation], min(int(start[operation]), latest[operation] - 1)
                )
            if is_split[kind, operation]:
                found.append(Split(int(kind), int(operation), own, int(end)))
        return found

    def learn(self, split: Split, gain: float) -> None:
        """Note what the split gained, against what it promised."""
        at = split.kind, split.operation
        ratio, earlier = gain / max(self._promise[at], 0.02), self._gain[at]
        self._gain[at] = ratio if np.isnan(earlier) else earlier + _LEARNING * (ratio - earlier)


def _doubt(share: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.maximum(np.minimum(share, 1 - share), 0)


def _costs(
    slots: Slots, prices: Prices, tally: Tally, start: NDArray[np.float64]
) -> NDArray[np.float64]:
    """About what each operation pays, as a share of the most that any does."""
    paid = np.append(0, prices.cumsum(dtype=float))
    begin = np.minimum(start.astype(np.int64), slots.count)[slots.option_operation]
    row = slots.machine * slots.width
    price = paid[row + np.minimum(begin + slots.time, slots.count)] - paid[row + begin]
    cost = np.add.reduceat(tally.share * price, slots.first_option[:-1])
    return np.asarray(cost / max(1.0, cost.max()))
