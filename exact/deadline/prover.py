"""Raise an incumbent's bound by refuting one target after another."""

from threading import Lock
from typing import NamedTuple

import numpy as np

from ...core.plan import Plan, by_start
from ...core.presolve import Windows
from ...core.shop import Arrays, Ints
from ...core.subproblem import Incumbent
from .ascent import Pace, Tally, ascend
from .branching import Splitter
from .fixing import fix
from .nodes import Node, Pricer
from .starts import Slots, open_starts, slot_ticks
from .targets import Ladder, bound_past, last_ends
from .tree import ROOT_STEPS, Tree, guess_prices

# A target above the bound may take this many times the work of the last one that was refuted.
_ALLOWANCE = 2


class _Attempt(NamedTuple):
    """A tree for a target, and the bound that refuting it gives."""

    target: int
    bound: int
    tree: Tree


class Prover:
    """Any number of threads may call `step`.

    Attributes:
        exhausted: Whether prices can raise the bound no further, however long they try.
        kept: No plan that is better than the incumbent's has another option.
    """

    def __init__(self, incumbent: Incumbent) -> None:
        self._incumbent, self._ladder = incumbent, Ladder(incumbent)
        self._splitter = Splitter(len(incumbent.subproblem.shop.arrays.operation_route))
        self._attempt: _Attempt | None = None
        self._shelved: _Attempt | None = None
        self._latest: Tree | None = None
        self._last_steps, self._last_sweeps = 1, 0
        self._stop, self._lock = np.zeros(1, np.int64), Lock()
        self.exhausted = False
        self.kept = np.ones(len(incumbent.subproblem.shop.options), bool)

    def stop(self) -> None:
        """Make all work end soon with `OutOfTime`, for good."""
        self._stop[0] = 1

    def step(self, random: np.random.Generator) -> bool | None:
        """Work on one node, and say whether that raised the bound. None if no node is waiting."""
        with self._lock:
            attempt = self._current()
        if attempt is None or not attempt.tree.step(random):
            return None
        tree, shop = attempt.tree, self._incumbent.subproblem.shop
        if tree.leaf is not None:
            options = np.flatnonzero(tree.leaf.first < tree.leaf.end)
            self._incumbent.offer(by_start(shop, options, tree.leaf.first[options]))
        with self._lock:
            self._latest = tree
            if tree.refuted and (rise := attempt.bound - self._incumbent.bound) > 0:
                self._incumbent.raise_bound(attempt.bound)
                easily = tree.steps <= ROOT_STEPS or tree.sweeps <= _ALLOWANCE * self._last_sweeps
                self._ladder.climbed(rise, easily)
                self._last_steps, self._last_sweeps = tree.steps, tree.sweeps
                return True
        return False

    def windows(self, target: int, random: np.random.Generator) -> Windows | None:
        """What prices leave of the starts of plans that cost at most the target. None: nothing."""
        attempts = filter(None, (self._attempt, self._shelved))
        if tree := next((t for aim, _, t in attempts if aim == target and t.steps), None):
            slots, node = tree.slots, None if tree.refuted else tree.root
        else:
            slots, root = self._root(target)
            node = Pricer(slots, random, self._stop).sketched(root)
        if node is None:
            return None
        _, first, end = node.starts
        if target >= self._incumbent.cutoff - 1:
            self.kept = self.kept & (first < end)
        return Windows(first * slots.ticks, np.where(first < end, end * slots.ticks - 1, -1))

    def rounded_plan(self) -> Plan | None:
        """The latest fractional schedule, rounded. Its choices are better than its timing."""
        tree = self._latest
        if tree is None or tree.tally is None or not tree.tally.share.any():
            return None
        return by_start(self._incumbent.subproblem.shop, *_likeliest(tree.slots, tree.tally))

    def _current(self) -> _Attempt | None:
        incumbent, attempt = self._incumbent, self._attempt
        if incumbent.closed or incumbent.contradicted or self.exhausted:
            return None
        if attempt and attempt.target < incumbent.cutoff and attempt.bound > incumbent.bound:
            tree = attempt.tree
            if self._is_lowest(attempt):
                self.exhausted = tree.stuck
                return attempt
            if self._is_allowed(tree):
                return attempt
            self._ladder.slipped(attempt.target)
            self._shelved = attempt
        target, shelved = self._ladder.target, self._shelved
        is_shelved = shelved and shelved.target == target
        self._attempt = shelved if is_shelved else self._new_attempt(target)
        return self._attempt

    def _is_allowed(self, tree: Tree) -> bool:
        """Whether a tree for a bold target may go on: about as far as the last one had to."""
        if self._last_steps <= ROOT_STEPS:
            return tree.steps < self._last_steps
        return not tree.stuck and tree.sweeps <= _ALLOWANCE * self._last_sweeps

    def _is_lowest(self, attempt: _Attempt) -> bool:
        """Whether the bound itself, as a target, has the same deadlines."""
        incumbent, ticks = self._incumbent, attempt.tree.slots.ticks
        return attempt.bound <= bound_past(incumbent.subproblem, incumbent.bound, ticks)

    def _new_attempt(self, target: int) -> _Attempt:
        slots, root = self._root(target)
        bound = bound_past(self._incumbent.subproblem, target, slots.ticks)
        return _Attempt(target, bound, Tree(slots, root, self._splitter, self._stop))

    def _root(self, target: int) -> tuple[Slots, Node]:
        subproblem = self._incumbent.subproblem
        a, ends = subproblem.shop.arrays, last_ends(subproblem, target)
        slots, starts = open_starts(a, ends, slot_ticks(a, int(ends.max())))
        return slots, Node(starts, guess_prices(slots, self._latest))


def warm_up(a: Arrays) -> None:
    """Load the kernels, or compile them."""
    slots, starts = open_starts(a, np.zeros_like(a.route_deadline), 1)
    guess, stop = guess_prices(slots, None), np.ones(1, np.int64)
    fix(slots, starts, guess)
    ascend(slots, starts, guess, guess > 0, Pace(0, 1.0, 1.0), np.random.default_rng(0), stop)


def _likeliest(slots: Slots, tally: Tally) -> tuple[Ints, Ints]:
    """The options that were chosen most on the routes that were, with their mean starts."""
    made, start = tally.by_operation(slots)
    by_share = np.lexsort((-made[slots.first_operation[:-1]], slots.route_order))
    operations = np.flatnonzero(np.isin(slots.operation_route, by_share[slots.first_route[:-1]]))
    options = np.lexsort((-tally.share, slots.option_operation))[slots.first_option[operations]]
    return options, start[operations].astype(np.int64)
