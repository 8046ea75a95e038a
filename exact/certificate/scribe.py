"""Pricing and fixing that leave a trail of steps, with prices rounded so that the file is small."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...core.shop import Arrays, Ints
from ..deadline.ascent import Pace
from ..deadline.fixing import Fixed, slack_at, whole_prices
from ..deadline.nodes import Node, Pricer
from ..deadline.starts import Slots, Split, open_starts
from ..deadline.ways import MOST_PAID
from .rounding import approach
from .steps import Proof, Step
from .tables import Tables

# Prices change by multiples of the slack for each operation. To refute, far coarser ones may do.
_COARSER = 16
# A node with less than this share of the root's slack will soon fall, so finer ones would not pay.
_OF_ROOT = 0.3
# Better prices make a smaller tree, which here also saves space and the verifier's time.
_MORE_SWEEPS = 1.5
# New prices are worth their place in the file if they bar this share of the starts.
_WORTH_A_STEP = 0.1
# The slack is measured against all prices, or against this share of the cost if that is more.
_LEAST_PRICES = 1 / 16


class Trail(NamedTuple):
    """How the verifier gets to a node, and its prices and count of open starts there.

    Attributes:
        root_slack: The last slack before the first split, and whether that split `is_behind`.
    """

    last: Step
    side: int
    prices: Ints
    starts: int | None = None
    root_slack: int = 0
    is_behind: bool = False

    def then(self, *fields: object, starts: int | None = None) -> "Trail":
        """One step further."""
        return self._replace(last=Step(self.last, self.side, *fields), side=0, starts=starts)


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
        orders = len(slots.first_route) - 1
        self._operations = len(slots.operation_route) * orders / len(slots.route_order)

    def priced(self, node: Node, pace: Pace) -> Node | None:
        """After one round, which is longer than the solver's."""
        return super().priced(node, pace._replace(sweeps=int(_MORE_SWEEPS * pace.sweeps)))

    def rested(self, node: Node, pace: Pace) -> Node | None:
        """Prices are never exact, so the node of an optimal schedule is closed without them."""
        rested = super().rested(node, pace)
        if rested and self._slack(rested, 0 * rested.trail.prices) < 0:
            return self._after(rested, (-1, 0), "alone")
        return rested

    def side(self, node: Node, split: Split, holds: bool) -> Node:
        """The side that holds is asked for first, and both follow the same step."""
        if holds:
            first, end = self._slots.first_option[split.operation : split.operation + 2].tolist()
            is_one = split.options.stop - split.options.start < end - first
            option = int(split.options.start) - first if is_one else None
            before = min(split.end, self._tables.grid.width)
            self._fork = node.trail.then("split", split.operation, option, before)
        trail = self._fork._replace(side=int(not holds), is_behind=True)
        return super().side(node, split, holds)._replace(trail=trail)

    def _by_old_prices(self, node: Node) -> Node | None:
        found = slack_at(self._tables.exact, node.starts, node.trail.prices, self._most)
        return self._after(node, found, "prices", 1, [], [])

    def _by_taken(self, node: Node, taken: NDArray[np.bool_]) -> Node | None:
        found = slack_at(self._tables.bare, node.starts, taken.astype(np.int64))
        return self._after(node, found, "sure")

    def _by_new_prices(self, node: Node) -> Node | None:
        tables, trail = self._tables, node.trail
        wanted = whole_prices(node.prices, MOST_PAID // 2) * tables.quantum
        slack = self._slack(node, wanted)
        if not trail.is_behind:
            node = node._replace(trail=(trail := trail._replace(root_slack=slack)))
        error = -_COARSER * slack if slack < 0 else max(slack, _OF_ROOT * trail.root_slack)
        scale = int(error / self._operations)
        while True:
            scale = max(1, min(scale, int(wanted.max())))
            prices, *changes = approach(trail.prices, wanted, scale, tables.bare)
            fits = prices.sum() <= MOST_PAID * tables.quantum
            if fits and (slack >= 0 or self._slack(node, prices) < 0):
                break
            scale //= 2
        starts = node.starts.copy()
        found = slack_at(tables.exact, starts, prices, self._most)
        share = slack / max(1, wanted.sum(), _LEAST_PRICES * self._most)
        if found[0] >= 0 and found[1] > (1 - _WORTH_A_STEP) * trail.starts:
            return node._replace(fixed=Fixed(share, trail.starts))
        priced = Node(starts, node.prices, node.tally, Fixed(share, found[1]), trail)
        after = self._after(priced, found, "prices", scale, *changes)
        return after and after._replace(trail=after.trail._replace(prices=prices))

    def _slack(self, node: Node, prices: Ints) -> int:
        return slack_at(self._tables.exact, node.starts, prices, self._most, bars=False)[0]

    def _after(self, node: Node, found: tuple[int, int], *fields: object) -> Node | None:
        """After a step that found this slack and left so many starts. An idle one is dropped."""
        slack, starts = found
        if slack >= 0 and starts == node.trail.starts:
            return node
        trail = node.trail.then(*fields, starts=starts)
        if slack < 0:
            self._proof.close(trail.last)
            return None
        return node._replace(trail=trail)


def warm_up(a: Arrays) -> None:
    """Load the kernels that only a certificate needs, or compile them."""
    slots, starts = open_starts(a, np.zeros_like(a.route_deadline), 1)
    prices = np.zeros(slots.machines * slots.width, np.int64)
    wide = {name: getattr(slots, name).astype(np.int64) for name in ("option_cost", "end_cost")}
    slack_at(slots._replace(**wide), starts, prices)
    approach(prices, prices, 1, slots)
