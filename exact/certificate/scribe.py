"""Pricing and fixing that leave a trail of steps, with prices rounded so that the file is small."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...core.kernel import kernel
from ...core.shop import Ints
from ..deadline.ascent import Pace
from ..deadline.fixing import Fixed, slack_at, whole_prices
from ..deadline.nodes import Node, Pricer
from ..deadline.starts import Slots, Split
from ..deadline.ways import MOST_PAID
from .steps import Proof, Step
from .tables import Tables

# Changes of a price are multiples of about this share of the slack for each operation.
_TO_BAR, _TO_REFUTE = 0.5, 4.0
_NO_CHANGE = np.zeros(0, np.int32)


class Trail(NamedTuple):
    """How the verifier gets to a node, and the prices and number of open starts that it has there."""

    last: Step
    side: int
    prices: Ints
    starts: int | None = None

    def then(self, *fields: object, starts: int | None = None) -> "Trail":
        """One step further."""
        return Trail(Step(self.last, self.side, *fields), 0, self.prices, starts)


class Scribe(Pricer):
    """Refutes schedules that cost at most `most()`, and closes each refuted node in the proof.

    That amount may fall as the search goes on: a step that bars a start still does so for less.
    """

    def __init__(
        self, tables: Tables, most: Callable[[], int], proof: Proof,
        slots: Slots, random: np.random.Generator, stop: Ints,
    ) -> None:  # fmt: skip
        super().__init__(slots, random, stop)
        self._tables, self._most, self._proof = tables, most(), proof
        self._operations = len(slots.operation_route) * len(slots.first_route) / len(slots.route_order)

    def rested(self, node: Node, pace: Pace) -> Node | None:
        """Prices are never exact, so an optimal schedule's node must be closed without them."""
        rested = super().rested(node, pace)
        if not rested:
            return None
        free = 0 * rested.trail.prices
        if slack_at(self._tables.exact, node.starts, free, self._most, bars=False)[0] < 0:
            return self._after(rested, -1, 0, "alone")
        return rested

    def side(self, node: Node, split: Split, holds: bool) -> Node:
        """Both sides follow the same step."""
        first, end = self._slots.first_option[split.operation : split.operation + 2].tolist()
        is_one = split.options.stop - split.options.start < end - first
        option = int(split.options.start) - first if is_one else None
        if holds:
            before = min(split.end, self._tables.grid.width)
            self._fork = node.trail.then("split", split.operation, option, before)
        trail = self._fork._replace(side=int(not holds))
        return super().side(node, split, holds)._replace(trail=trail)

    def _by_old_prices(self, node: Node) -> Node | None:
        found = slack_at(self._tables.exact, node.starts, node.trail.prices, self._most)
        return self._after(node, *found, "prices", 1, _NO_CHANGE, _NO_CHANGE)

    def _by_taken(self, node: Node, taken: NDArray[np.bool_]) -> Node | None:
        found = slack_at(self._tables.bare, node.starts, taken.astype(np.int64))
        return self._after(node, *found, "sure")

    def _by_new_prices(self, node: Node) -> Node | None:
        tables, starts, most = self._tables, node.starts, self._most
        whole = whole_prices(node.prices, MOST_PAID // 2)
        wanted = whole * tables.quantum
        slack = slack_at(tables.exact, starts, wanted, most, bars=False)[0]
        share = _TO_REFUTE if slack < 0 else _TO_BAR
        scale = max(1, min(int(share * abs(slack) / self._operations), int(wanted.max())))
        while True:
            prices, gaps, changes = node.trail.prices.copy(), *np.empty((2, len(wanted)), np.int64)
            count = _approach(prices, wanted, scale, self._slots.width, tables.grid.horizon, gaps, changes)
            if int(prices.sum()) <= MOST_PAID * tables.quantum:
                found = slack_at(tables.exact, starts, prices, most, bars=slack >= 0)
                if slack >= 0 or found[0] < 0:
                    break
            scale = max(1, scale // 2)
        fields = "prices", scale, _compact(gaps[:count]), _compact(changes[:count])
        fixed = Fixed(slack / tables.quantum / max(1, int(whole.sum()), most // tables.quantum // 16), found[1])
        return self._after(node._replace(fixed=fixed), *found, *fields, prices=prices)

    def _after(
        self, node: Node, slack: int, starts: int, *fields: object, prices: Ints | None = None
    ) -> Node | None:
        """The node after a step with this slack that left so many starts. An idle step is dropped."""
        if slack >= 0 and starts == node.trail.starts:
            return node
        trail = node.trail.then(*fields, starts=starts)
        if slack < 0:
            self._proof.close(trail.last)
            return None
        return node._replace(trail=trail if prices is None else trail._replace(prices=prices))


def _compact(numbers: Ints) -> NDArray[np.integer]:
    """A copy in as few bytes as will do."""
    return numbers.astype(np.min_scalar_type(-1 - int(np.abs(numbers).max(initial=0))))


@kernel
def _approach(
    prices: Ints, wanted: Ints, scale: int, width: int, horizon: int, gaps: Ints, changes: Ints
) -> int:
    """Change prices by multiples of the scale, note that as the format does, and count the changes.

    An operation pays for a run of slots, so it is the running sum that must be close. Each slot
    therefore makes up for what those before it fell short. A scale of 1 leaves no error.
    """
    count = gap = 0
    for row in range(0, len(prices), width):
        short = 0
        for slot in range(row, row + horizon):
            short += wanted[slot] - prices[slot]
            change = (short + scale // 2) // scale
            change = max(change, -((prices[slot] + scale - 1) // scale))
            if change:
                price = max(0, prices[slot] + scale * change)
                short, prices[slot] = short - (price - prices[slot]), price
                gaps[count], changes[count], count, gap = gap, change, count + 1, -1
            gap += 1
        gap += 1  # The last slot of a machine has no price.
    return count
