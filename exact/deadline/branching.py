"""Which splits of the open starts are worth a try."""

import numpy as np

from ...core.shop import Ints
from .ascent import Floats
from .nodes import Node
from .starts import Slots, Split, is_left

_UNIT, _MACHINE, _TIME = range(3)
# What a split gained when last tried counts this much against all earlier tries.
_LEARNING = 0.5
# Where there are costs, an order's unit is settled first if this share of the order is elsewhere.
_TORN, _FIRST = 0.1, 1000


class Splitter:
    """Ranks splits by how fractional and dear they are, and by what trying them has gained."""

    def __init__(self, operations: int) -> None:
        self._gain = np.full((3, operations), np.nan)

    def splits(self, slots: Slots, node: Node, most: int) -> list[Split]:
        """The most promising ones. There is none only if each order has a single way left."""
        assert node.tally is not None
        starts, tally, first_option = node.starts, node.tally, slots.first_option[:-1]
        has_start, options, routes = is_left(slots, starts)
        earliest = np.minimum.reduceat(np.where(has_start, starts.first, slots.width), first_option)
        latest = np.maximum.reduceat(np.where(has_start, starts.end - 1, 0), first_option)
        favourite = np.lexsort((-tally.share, ~has_start, slots.option_operation))[first_option]
        can_move = np.zeros(len(options), bool)
        can_move[slots.first_operation[:-1]] = routes[slots.route_order] > 1
        is_split = np.stack([can_move & (options > 0), options > 1, earliest < latest])

        made, start = tally.by_operation(slots)
        leeway = np.minimum(start - earliest, latest - start)
        promise = _promise(slots, node, favourite, made, start, leeway)
        known = self._gain[~np.isnan(self._gain)]
        untried = (known.mean() + known.std() if len(known) else 0) or 1.0
        rank = promise * (np.where(np.isnan(self._gain), untried, self._gain) + 1e-3 * untried)
        if slots.delay_cost:
            rank[_UNIT, _doubt(made) > _TORN] *= _FIRST
        candidates = np.flatnonzero(is_split)
        ranked = candidates[np.argsort(-rank.ravel()[candidates])[:most]]
        found = []
        for kind, operation in (divmod(each, len(made)) for each in ranked.tolist()):
            own, end = slice(*slots.first_option[operation : operation + 2]), slots.width
            if kind == _MACHINE:
                own = slice(favourite[operation], favourite[operation] + 1)
            elif kind == _TIME:
                end = 1 + max(
                    earliest[operation], min(int(start[operation]), latest[operation] - 1)
                )
            found.append(Split(kind, operation, own, int(end), promise[kind, operation]))
        return found

    def learn(self, split: Split, gain: float) -> None:
        """Note what the split gained, against what it promised."""
        at = split.kind, split.operation
        ratio, earlier = gain / max(split.promise, 0.02), self._gain[at]
        self._gain[at] = ratio if np.isnan(earlier) else earlier + _LEARNING * (ratio - earlier)


def _promise(
    slots: Slots, node: Node, favourite: Ints, made: Floats, start: Floats, leeway: Floats
) -> Floats:
    """By kind and operation: how much is paid, and how evenly the fractional schedule is split."""
    assert node.tally is not None
    tally, weight = node.tally, np.maximum(made, 1e-9)
    spread = np.sqrt(np.maximum(tally.square / weight - start**2, 0))
    time = np.add.reduceat(tally.share * slots.time, slots.first_option[:-1]) / weight + 1

    paid = np.append(0, node.prices.cumsum(dtype=float))
    begin = np.minimum(start.astype(np.int64), slots.horizon)[slots.option_operation]
    row = slots.machine * slots.width
    price = paid[row + np.minimum(begin + slots.time, slots.horizon)] - paid[row + begin]
    cost = np.add.reduceat(tally.share * price, slots.first_option[:-1])
    cost /= max(1.0, cost.max())

    promise = np.zeros((3, len(made)))
    route_cost = np.add.reduceat(cost, slots.first_operation[:-1])[slots.operation_route]
    promise[_UNIT] = route_cost * _doubt(made)
    promise[_MACHINE] = cost * made * _doubt(tally.share[favourite] / weight)
    # Far from both ends of its window, an operation that must yield changes places with another.
    steadiness = np.minimum(spread, time) / np.maximum(spread, time)
    promise[_TIME] = cost * made * steadiness / (2 + 2 * np.maximum(leeway, 0) / time)
    return promise + 1e-9


def _doubt(share: Floats) -> Floats:
    return np.maximum(np.minimum(share, 1 - share), 0)
