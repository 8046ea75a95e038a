"""A set of open starts, and how rounds of pricing and fixing narrow it."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...core.budget import OutOfTime
from ...core.shop import Ints
from .ascent import Pace, Prices, Tally, ascend
from .fixing import Fixed, fix
from .starts import Slots, Split, Starts, taken_slots

# Quick tries come first, since deadlines that are far too early fall to rough prices.
_ROUGH = Pace(60, 0.01, 4e-4), Pace(250, 0.005, 1e-4)
_FINE, _AGAIN = Pace(1000, 0.005, 4e-5), Pace(600, 6e-4, 4e-5)
# Pricing is repeated while it bars this share of the starts.
_WORTH_AGAIN = 0.01


class Node(NamedTuple):
    """Open starts, with the last prices and what they showed. A certificate adds a `trail`."""

    starts: Starts
    prices: Prices
    tally: Tally | None = None
    fixed: Fixed = Fixed(np.inf, 2**62)
    trail: Any = None


class Pricer:
    """Each method gives the narrowed node, or None if it is refuted. It may change the old one.

    Soon after `stop[0]` is set, each raises `OutOfTime`.

    Attributes:
        sweeps: The work done.
    """

    def __init__(self, slots: Slots, random: np.random.Generator, stop: Ints) -> None:
        self._slots, self._random, self._stop = slots, random, stop
        self.sweeps = 0

    def sketched(self, node: Node) -> Node | None:
        """After rough prices, from any guess."""
        quick = self.priced(node, _ROUGH[0])
        return quick and self.priced(quick, _ROUGH[1])

    def settled(self, node: Node) -> Node | None:
        """After fine prices, from rough ones."""
        fine = self.priced(node, _FINE)
        return fine and self.rested(fine, _AGAIN)

    def rested(self, node: Node, pace: Pace) -> Node | None:
        """After as many rounds as pay."""
        while priced := self.priced(node, pace):
            if priced.fixed.starts >= (1 - _WORTH_AGAIN) * node.fixed.starts:
                return priced
            node = priced
        return None

    def priced(self, node: Node, pace: Pace) -> Node | None:
        """After one round."""
        slots = self._slots
        self._keep_time()
        if not (narrowed := self._by_old_prices(node)):
            return None
        taken = taken_slots(slots, node.starts)
        if not (narrowed := self._by_taken(narrowed, taken) if taken.any() else narrowed):
            return None
        is_priced = ~taken.reshape(-1, slots.width) & (np.arange(slots.width) < slots.horizon)
        prices, tally = ascend(
            slots, node.starts, node.prices, is_priced.ravel(), pace, self._random, self._stop
        )
        self.sweeps += pace.sweeps
        self._keep_time()
        return self._by_new_prices(narrowed._replace(prices=prices, tally=tally))

    def without_overlap(self, node: Node) -> Node | None:
        """For a node that has a single way for each order."""
        return self._by_taken(node, taken_slots(self._slots, node.starts))

    def side(self, node: Node, split: Split, holds: bool) -> Node:
        """A new node for one side of a split. This one stays as it is."""
        return node._replace(starts=split.side(self._slots, node.starts, holds))

    def _by_old_prices(self, node: Node) -> Node | None:
        return fix(self._slots, node.starts, node.prices) and node

    def _by_taken(self, node: Node, taken: NDArray[np.bool_]) -> Node | None:
        """A price on the slots that are surely taken leaves no slack, and bars all other takers."""
        return fix(self._slots, node.starts, taken) and node

    def _by_new_prices(self, node: Node) -> Node | None:
        fixed = fix(self._slots, node.starts, node.prices)
        return fixed and node._replace(fixed=fixed)

    def _keep_time(self) -> None:
        if self._stop[0]:
            raise OutOfTime
