"""Refute one set of deadlines: price and fix, shave what a probe refutes, and branch."""

from threading import Lock
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...core.shop import Ints
from .ascent import Pace, Prices, Tally, ascend
from .branching import Splitter
from .fixing import Fixed, fix
from .starts import Slots, Starts, taken_slots

# Quick tries come first, since deadlines that are far too early fall to any prices.
_FIRST_PACES = Pace(60, 0.01), Pace(250, 0.005), Pace(1000, 0.005)
_AGAIN = Pace(600, 6e-4)
_NODE = Pace(200, 3e-4)
_PROBE = Pace(80, 2e-4)
# Pricing is repeated while it bars this share of the starts.
_WORTH_AGAIN = 0.01
# Probing stops after so many splits, or so many in a row that were no better.
_MOST_PROBES, _PATIENCE = 12, 4
_STACK_BYTES = 256 * 2**20


class Node(NamedTuple):
    """Open starts, with the last prices and what they showed."""

    starts: Starts
    prices: Prices
    tally: Tally | None = None
    fixed: Fixed = Fixed(np.inf, 2**62)


class _Waiting(NamedTuple):
    """A node on the stack, with a bit for each start. `part` is its share of the whole tree."""

    bits: NDArray[np.uint8]
    node: Node
    part: float


class Tree:
    """Any number of threads may call `step`. All of them return soon after `stop[0]` is set.

    Attributes:
        root: The latest state of the node that covers all schedules.
        refuted: Whether no schedule is left.
        stuck: Whether the tree has given up: at a `leaf`, or for lack of memory.
        leaf: One start for each operation, of which no two share a slot.
        sweeps: The work done.
    """

    def __init__(
        self, slots: Slots, starts: Starts, guess: Prices, splitter: Splitter, stop: Ints
    ) -> None:
        self.slots, self.root = slots, Node(starts, guess)
        self._splitter, self.stop = splitter, stop
        self.tally: Tally | None = None
        self.refuted = self.stuck = self.has_settled = False
        self.leaf: Starts | None = None
        self.sweeps, self.done, self.nodes = 0, 0.0, 0
        self._stack, self._open, self._lock = [self._packed(self.root, 1.0)], 1, Lock()

    def step(self, random: np.random.Generator) -> bool:
        """Work on one node, or say that none is waiting."""
        with self._lock:
            if not self._stack or self.stuck:
                return False
            bits, node, part = self._stack.pop()
        is_open = np.unpackbits(bits, count=len(self.slots.time) * self.slots.width)
        node = node._replace(starts=node.starts._replace(is_open=is_open))
        children = self._branch(node, random) if self.has_settled else self._settle(node, random)
        if len(children) == 1 and part == 1:
            self.root = children[0]
        waiting = [self._packed(child, part / len(children)) for child in children]
        with self._lock:
            self.nodes += self.has_settled
            self.has_settled = True
            self.tally = children[-1].tally if children else self.tally
            self._stack += waiting
            self._open += len(children) - 1
            self.done += 0 if children else part
            self.refuted = not self._open
            self.stuck |= len(self._stack) * (bits.nbytes + node.prices.nbytes) > _STACK_BYTES
        return True

    def _packed(self, node: Node, part: float) -> _Waiting:
        starts = Starts(np.zeros(0, np.uint8), node.starts.first.copy(), node.starts.end.copy())
        return _Waiting(np.packbits(node.starts.is_open), node._replace(starts=starts), part)

    def _settle(self, node: Node, random: np.random.Generator) -> list[Node]:
        for pace in _FIRST_PACES:
            if not (priced := self._priced(node, pace, random)):
                return []
            self.root = node = priced._replace(starts=priced.starts.copy())
            node = priced
        return [rested] if (rested := self._rested(node, _AGAIN, random)) else []

    def _branch(self, waiting: Node, random: np.random.Generator) -> list[Node]:
        """The sides of the best split that a probe does not refute, the likelier one last."""
        if not (node := self._rested(waiting, _NODE, random)):
            return []
        assert node.tally is not None
        splits = self._splitter.splits(
            self.slots, node.starts, node.prices, node.tally, _MOST_PROBES
        )
        if not splits:
            if fix(self.slots, node.starts, taken_slots(self.slots, node.starts)) is None:
                return []
            self.leaf, self.stuck = node.starts, True
        best, best_gain, in_vain = [node], -1.0, 0
        for split in splits:
            sides = []
            for holds in (True, False):
                side = node._replace(starts=split.side(self.slots, node.starts, holds))
                if probed := self._priced(side, _PROBE, random):
                    sides.append(probed)
            slack = node.fixed.slack
            gains = [max(slack - side.fixed.slack, 0.01 * slack) for side in sides] + [slack] * 2
            gain = float(np.sqrt(gains[0] * gains[1]))
            self._splitter.learn(split, gain)
            if len(sides) < 2:
                return sides
            in_vain += 1
            if gain > best_gain:
                best, best_gain, in_vain = sides, gain, 0
            if in_vain >= _PATIENCE or self.stop[0]:
                break
        return sorted(best, key=lambda side: side.fixed.slack)

    def _rested(self, node: Node, pace: Pace, random: np.random.Generator) -> Node | None:
        while priced := self._priced(node, pace, random):
            if priced.fixed.starts >= (1 - _WORTH_AGAIN) * node.fixed.starts or self.stop[0]:
                return priced
            node = priced
        return None

    def _priced(self, node: Node, pace: Pace, random: np.random.Generator) -> Node | None:
        """The node after an ascent and its fixing, which narrows its starts in place."""
        slots, starts = self.slots, node.starts
        if not fix(slots, starts, node.prices):
            return None
        # A price of 1 on the slots that are surely taken leaves no slack, and so bars all others.
        taken = taken_slots(slots, starts)
        if taken.any() and not fix(slots, starts, taken):
            return None
        is_priced = ~taken.reshape(-1, slots.width) & (np.arange(slots.width) < slots.count)
        prices, tally = ascend(
            slots, starts, node.prices, is_priced.ravel(), pace, random, self.stop
        )
        self.sweeps += pace.sweeps
        fixed = fix(slots, starts, prices)
        return fixed and Node(starts, prices, tally, fixed)
