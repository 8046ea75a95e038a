"""Sequence one unit: a breadth-first search over active schedules, bounded by slot multipliers.

A beam keeps only so many states on a level, and the least bound of those dropped is a bound for
all of them. So it is a heuristic when it drops states and a proof when it does not.
"""

from typing import NamedTuple

import numpy as np

from ...core.shop import Ints
from .cost_to_go import CostToGo
from .grid import HUGE, Grid
from .levels import descend
from .panel import NO_PANEL, Panel
from .space import BOUND, DONE, OPTION, PARENT, Level, make_space


class Outcome(NamedTuple):
    """`bound` holds for every schedule; `options` cost at most `cost`, which is HUGE if none."""

    bound: int
    cost: int
    options: Ints


class Front(NamedTuple):
    """Moves that have yet to be made, their states, and the options that led to each state.

    Attributes:
        levels: How many more moves a schedule takes after one of these.
    """

    states: Ints
    moves: Ints
    paths: Ints
    levels: int

    @property
    def nbytes(self) -> int:
        """Its memory."""
        return self.states.nbytes + self.moves.nbytes + self.paths.nbytes

    def only(self, kept: Ints) -> "Front":
        """A copy with these moves."""
        parents, moves = _renumbered(self.moves[kept])
        return Front(self.states[parents], moves, self.paths[parents], self.levels)


def _renumbered(moves: Ints) -> tuple[Ints, Ints]:
    """The moves' parents, and a copy of the moves that refers to those alone."""
    moves = moves.copy()
    parents, moves[:, PARENT] = np.unique(moves[:, PARENT], return_inverse=True)
    return parents, moves


def root_front(grid: Grid, routes: Ints, root: Ints) -> Front:
    """A single move that does nothing, and so leads to the root state."""
    left = grid.first_operation[routes + 1] - grid.option_operation[root[: len(routes)] - 1]
    moves, paths = np.array([[-HUGE, 0, 0, DONE]]), np.zeros((1, 0), np.int64)
    return Front(root[None], moves, paths, int(left.sum()))


class Search:
    """It is over when no move is `waiting`.

    Attributes:
        made: The moves so far.
        dropped: The least bound of the states that it has dropped for lack of room.
        options, cost: The cheapest schedule, if one was below the cutoff.
    """

    def __init__(self, grid: Grid, to_go: CostToGo, front: Front, width: int) -> None:
        self._grid, self._to_go, self._width, self._start = grid, to_go, width, front
        room = max(width, len(front.states) // 2, len(front.moves) // (2 * len(to_go.routes)))
        self._space = make_space(to_go, front.states.shape[1], front.levels, room)
        self._space.odd.states[: len(front.states)] = front.states
        self._space.odd.moves[: len(front.moves)] = front.moves
        self._level, self.waiting, self.made = 0, len(front.moves), 0
        self.options: Ints | None = None
        self.dropped = self.cost = HUGE

    def advance(self, panel: Panel, cutoff: int, until: int, stop: Ints, may_drop: bool) -> bool:
        """Go on until so many moves are made. Say whether the waiting moves are too many."""
        self._level, self.waiting, made, lost = descend(
            self._grid, self._to_go, panel, self._space, self._level, self.waiting,
            cutoff, self._width, until - self.made, may_drop, stop,
        )  # fmt: skip
        self.made += made
        if may_drop:
            self.dropped = min(self.dropped, lost)
        if self._level == self._start.levels and self.waiting:
            self._finish(cutoff)
        return lost < cutoff and not may_drop

    def parents(self) -> Ints:
        """The state of each waiting move."""
        states, moves = self._open()
        return states[moves[:, PARENT]]

    def front(self) -> Front:
        """A copy of the waiting moves."""
        states, moves = self._open()
        parents, moves = _renumbered(moves)
        levels = self._start.levels - self._level
        return Front(states[parents], moves, self._paths(parents), levels)

    def keep(self, kept: Ints) -> None:
        """Go on with only these of the waiting moves."""
        moves = self._open().moves
        moves[: len(kept)], self.waiting = moves[kept], len(kept)

    def _open(self) -> Level:
        states, moves = self._space.even if self._level & 1 else self._space.odd
        return Level(states, moves[: self.waiting])

    def _paths(self, states: Ints) -> Ints:
        options = np.empty((self._level, len(states)), np.int64)
        for level in range(self._level - 1, -1, -1):
            states, options[level] = self._space.trail[level, states].T
        return np.hstack([self._start.paths[states], options.T])

    def _finish(self, cutoff: int) -> None:
        moves, self.waiting = self._open().moves, 0
        best = moves[moves[:, BOUND].argmin()]
        if best[BOUND] < cutoff:
            state, options = best[PARENT], [best[OPTION]]
            for step in self._space.trail[::-1]:
                options.append(step[state, 1])
                state = step[state, 0]
            # The first move only led to the root.
            self.options = np.append(self._start.paths[state], options[::-1])[1:]
            self.cost = int(best[BOUND])


def search(grid: Grid, to_go: CostToGo, root: Ints, cutoff: int, width: int, stop: Ints) -> Outcome:
    """Look for the cheapest way to finish the root state below `cutoff`, with a beam."""
    beam = Search(grid, to_go, root_front(grid, to_go.routes, root), width)
    beam.advance(NO_PANEL, cutoff, HUGE, stop, may_drop=True)
    bound = -HUGE if beam.waiting else min(cutoff, beam.dropped, beam.cost)
    return Outcome(bound, beam.cost, root[:0] if beam.options is None else beam.options)
