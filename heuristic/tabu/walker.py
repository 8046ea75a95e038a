"""Tabu walks from Python, in slices short enough to keep a time limit."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...core.randomness import seeded
from ...core.shop import NEVER, Ints
from ...core.subproblem import Subproblem
from .graph import empty_graph
from .moves import PAIRS, Memory
from .network import make_network, scaled_rules
from .walk import IMPROVED, NOW, VALUE, WORK, Style, Trail, begin, walk

# A few milliseconds, and more for a long plan, which takes Python longer to offer.
_LEAST_WORK, _MOST_WORK, _WORK_PER_OPERATION = 1_500_000, 5_000_000, 2_000
# What a call from Python costs, in iterations.
_OVERHEAD = 60


class Part(NamedTuple):
    """One unit's schedule. Its value is its cost, or above the ceiling if it misses a deadline."""

    value: int
    work: int
    plan: Ints
    ends: Ints


_NONE = np.zeros(0, np.int64)
UNFINISHED = Part(NEVER, 0, _NONE, _NONE)


class Walker:
    """The arrays that walks need for one subproblem. It takes one walk at a time."""

    def __init__(self, subproblem: Subproblem, seed: int) -> None:
        self.network = make_network(subproblem)
        graph = empty_graph(subproblem.shop.arrays, self.network)
        self._shop = self.network, scaled_rules(subproblem), graph
        self._memory = Memory(
            option_until=np.zeros(len(self.network.allowed), np.int64),
            pair_until=np.zeros(PAIRS, np.int64),
            price=np.zeros(len(graph.load)),
            random=seeded(seed),
        )
        finals, waiting, path = np.zeros((3, len(graph.end)), np.uint32)
        plan, ends = np.zeros((2, len(graph.end)), np.int64)
        self._trail = Trail(np.zeros(IMPROVED + 1, np.int64), finals, waiting, path, plan, ends)

    def walk(self, plan: Ints, style: Style) -> Iterator[tuple[int, Part]]:
        """After each slice, its iterations and the best schedule since the start."""
        trail, counts, size = self._trail, self._trail.counts, len(plan)
        if not size:
            yield 1, Part(0, 0, _NONE, _NONE)
            return
        begin(*self._shop, trail, plan)
        is_over, allowance = False, min(max(_LEAST_WORK, _WORK_PER_OPERATION * size), _MOST_WORK)
        while not is_over:
            began = int(counts[NOW])
            is_over = walk(*self._shop, self._memory, trail, style, allowance)
            value, work = int(counts[VALUE]), int(counts[WORK])
            part = Part(value, work, trail.plan[:size].copy(), trail.ends[:size].copy())
            yield int(counts[NOW]) - began + _OVERHEAD, part if value < NEVER else UNFINISHED


def warm_up(subproblem: Subproblem) -> None:
    """Call every kernel, whatever the goal."""
    a = subproblem.shop.arrays
    first_route = a.first_option[: a.first_operation[1]]
    next(Walker(subproblem, 0).walk(first_route, Style(0, 0.0, 0.0, 0.0)))
