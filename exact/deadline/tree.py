"""Refute one set of deadlines: price and fix, shave off what a probe refutes, and branch."""

from collections.abc import Callable
from threading import Lock
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...core.shop import Ints
from .ascent import Pace, Prices, Tally
from .branching import Splitter
from .nodes import Node, Pricer
from .starts import Slots, Split, Starts

ROOT_STEPS = 2
# Long steps blur a small slack, so they follow the root's. The paces below are for the usual one.
_USUAL_SLACK = 1.5e-3
# Probing stops after so many splits in a row that were no better.
_PATIENCE = 10
# A split is dropped if its first side gains less than this share of what the best split does.
_PROMISING = 0.5
_STACK_BYTES = 256 * 2**20


class _Effort(NamedTuple):
    node: Pace
    probe: Pace
    most_probes: int


_FOR_DEADLINES = _Effort(Pace(200, 3e-4, 4e-5), Pace(80, 2e-4, 4e-5), 24)
_FOR_COSTS = _Effort(Pace(80, 4.5e-4, 6e-5), Pace(80, 3e-4, 6e-5), 4)


class _Waiting(NamedTuple):
    """A node on the stack. Its open starts are kept apart, in a bit each."""

    node: Node
    bits: NDArray[np.uint8]
    depth: int


class Tree:
    """Any number of threads may call `step`. Once `stop[0]` is set, it raises `OutOfTime`.

    Attributes:
        root: The latest state of the node that covers all schedules.
        tally: Of the latest node.
        leaf: One start for each operation, of which no two share a slot.
        refuted: Whether no schedule is left.
        stuck: Whether the tree has given up: at a `leaf`, or for lack of memory.
        steps, sweeps: The work done. The first `ROOT_STEPS` only price the root.
    """

    def __init__(
        self, slots: Slots, root: Node, splitter: Splitter, stop: Ints,
        pricer: Callable[[Slots, np.random.Generator, Ints], Pricer] = Pricer,
    ) -> None:  # fmt: skip
        self.slots, self.root, self._splitter, self._stop = slots, root, splitter, stop
        self._pricer = pricer
        self.tally: Tally | None = None
        self.leaf: Starts | None = None
        self.refuted = self.stuck = False
        self.steps = self.sweeps = 0
        self._stack, self._unrefuted, self._lock = [_packed(root, 0)], 1, Lock()

    def step(self, random: np.random.Generator) -> bool:
        """Work on one node, or say that none is waiting."""
        with self._lock:
            if not self._stack or self.stuck:
                return False
            node, bits, depth = self._stack.pop()
        is_open = np.unpackbits(bits, count=len(self.slots.time) * self.slots.width)
        node = node._replace(starts=node.starts._replace(is_open=is_open))
        pricer = self._pricer(self.slots, random, self._stop)
        if self.steps >= ROOT_STEPS:
            children = self._children(node, pricer)
        else:
            priced = pricer.settled(node) if self.steps else pricer.sketched(node)
            children = [priced] if priced else []
        depth += len(children) > 1
        waiting = [_packed(child, depth) for child in children]
        with self._lock:
            if children:
                self.root = self.root if depth else children[0]
                self.tally = children[-1].tally
            self.steps, self.sweeps = self.steps + 1, self.sweeps + pricer.sweeps
            self._stack += waiting
            self._unrefuted += len(children) - 1
            self.refuted = not self._unrefuted
            self.stuck |= len(self._stack) * (bits.nbytes + node.prices.nbytes) > _STACK_BYTES
        return True

    def _children(self, waiting: Node, pricer: Pricer) -> list[Node]:
        """Nodes that hold all schedules of this one. The likeliest to hold any is last."""
        scale = float(np.clip((self.root.fixed.slack / _USUAL_SLACK) ** 0.7, 0.1, 10))
        effort = _FOR_COSTS if self.slots.delay_cost else _FOR_DEADLINES
        if not (node := pricer.rested(waiting, effort.node.times(scale))):
            return []
        splits = self._splitter.splits(self.slots, node, effort.most_probes)
        if not splits:
            if not pricer.without_overlap(node):
                return []
            self.leaf, self.stuck = node.starts, True
        best, best_gain, in_vain = [node], -1.0, 0
        for split in splits:
            sides, gain = self._probed(node, split, pricer, effort.probe.times(scale), best_gain)
            self._splitter.learn(split, gain)
            if sides is not None and len(sides) < 2:
                return sides
            in_vain += 1
            if sides and gain > best_gain:
                best, best_gain, in_vain = sides, gain, 0
            if in_vain >= _PATIENCE:
                break
        return sorted(best, key=lambda side: side.fixed.slack)

    def _probed(
        self, node: Node, split: Split, pricer: Pricer, pace: Pace, best_gain: float
    ) -> tuple[list[Node] | None, float]:
        """The sides that are not refuted, or None for a dropped split; and the slack gained."""
        sides, gains, slack = [], [], node.fixed.slack
        for holds in (True, False):
            side = pricer.priced(pricer.side(node, split, holds), pace)
            gains.append(max(slack - side.fixed.slack, 0.01 * slack) if side else slack)
            if side and holds and gains[0] < _PROMISING * best_gain:
                return None, gains[0]
            sides += [side] if side else []
        return sides, float(np.sqrt(gains[0] * gains[1]))


def guess_prices(slots: Slots, earlier: Tree | None) -> Prices:
    """An earlier tree's prices, stretched in the middle: their shape is at both ends."""
    guess = np.zeros((slots.machines, slots.width), np.float32)
    if earlier is not None:
        count, before = slots.horizon, earlier.slots.horizon
        edge = min(count, before) / 3
        knots = [0, edge, count - edge, count], [0, edge, before - edge, before]
        source = np.interp(np.arange(count) + 0.5, *knots).astype(np.int64)
        guess[:, :count] = earlier.root.prices.reshape(slots.machines, -1)[:, source]
    return guess.ravel()


def _packed(node: Node, depth: int) -> _Waiting:
    starts = Starts(np.zeros(0, np.uint8), node.starts.first.copy(), node.starts.end.copy())
    return _Waiting(node._replace(starts=starts), np.packbits(node.starts.is_open), depth)
