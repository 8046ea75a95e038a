"""One try to prove that no schedule is below a bound."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from math import inf
from time import sleep
from typing import NamedTuple

import numpy as np

from ...core.budget import Budget, OutOfTime
from ...core.crew import on_all_threads
from ..deadline.branching import Splitter
from ..deadline.nodes import Node
from ..deadline.starts import Starts
from ..deadline.tree import Tree, guess_prices
from .scribe import Scribe, Trail
from .steps import Proof, written
from .tables import Tables

_IDLE_SECONDS = 0.001
# A small tree for a whole box can spare one for each value of its peaks.
_STEPS_BEFORE_HALVING = 4


class _Box(NamedTuple):
    """The schedules whose peaks are at least `low` and below `high`."""

    trail: Trail
    low: dict[str, Fraction]
    high: dict[str, Fraction]

    def cut(self, peak: str, value: Fraction) -> list["_Box"]:
        """The part above the value, and the part below."""
        trail = self.trail.then("peak", peak, written(value))
        return [
            _Box(trail._replace(side=1), self.low | {peak: value}, self.high),
            _Box(trail, self.low, self.high | {peak: value}),
        ]


class Attempts:
    """Each attempt learns from those before it.

    Attributes:
        bound, proof: Of the latest attempt. While that runs, its bound may be lowered.
        leaf: If it ended at a schedule on the grid that is below the bound, its starts.
        priced: The latest tree whose root has prices.
    """

    def __init__(self, tables: Tables, budget: Budget) -> None:
        self.tables, self._budget = tables, budget
        self._splitter = Splitter(len(tables.grid.operation_route))
        self.bound, self.proof = tables.grid.base, Proof()
        self.leaf: Starts | None = None
        self.priced: Tree | None = None

    def prove(self, bound: Fraction, goes_on: Callable[[], bool], branches: bool = True) -> bool:
        """Whether the proof got whole while `goes_on` said so."""
        tables, grid = self.tables, self.tables.grid
        self.bound, self.proof, self.leaf = bound, Proof(), None
        prices = np.zeros(tables.bare.machines * tables.bare.width, np.int64)
        lowest = dict.fromkeys(tables.peak_steps, Fraction(0))
        boxes = [_Box(Trail(self.proof.root, 0, prices), lowest, {})]
        for peak, step in tables.peak_steps.items():
            too_high = -((grid.base - bound) // (grid.factors[peak] * step)) * step
            boxes += boxes.pop().cut(peak, too_high)
        while boxes:
            box = boxes.pop()
            if grid.most(bound, box.low) < 0:
                self.proof.close(box.trail.then("alone").last)
                continue
            halves = self._halves(box)
            tree = self._searched(box, goes_on, inf if branches and not halves else 1)
            if branches and halves and not tree.refuted:
                # If the upper half pays too little more to fall to prices, a tree is due anyway.
                gain = grid.most(bound, box.low) - grid.most(bound, halves[0].low)
                if tree.root.trail.root_slack > 2 * gain:
                    tree = self._searched(box, goes_on, _STEPS_BEFORE_HALVING)
            if not tree.refuted:
                if not halves or self._budget.expired or not goes_on():
                    self.leaf = None if halves else tree.leaf
                    return False
                boxes += halves
        return True

    def _halves(self, box: _Box) -> list[_Box]:
        """A box pays for its least peaks and has the time of its highest. Halves lose less."""
        grid, steps = self.tables.grid, self.tables.peak_steps
        if len(steps) + bool(grid.ceiling) < 2:  # A peak alone loses nothing.
            return []
        widths, routes = {}, grid.shop.routes
        for peak, step in steps.items():
            # A cut beyond the horizon would leave the lower half all its starts.
            beyond = grid.horizon * grid.slot + max(route.after[peak] for route in routes) + step
            low, high = box.low[peak], min(box.high[peak], beyond)
            if high - low > step:
                widths[grid.factors[peak] * (high - low)] = peak, (low + high) // (2 * step) * step
        return box.cut(*widths[max(widths)]) if widths else []

    def _searched(self, box: _Box, goes_on: Callable[[], bool], most_steps: float) -> Tree:
        tables, grid, stop = self.tables, self.tables.grid, np.zeros(1, np.int64)
        ends = np.full(len(grid.route_order), grid.horizon)
        for peak, high in box.high.items():
            ends = np.minimum(ends, grid.last_ends(peak, high))
        slots = tables.rough._replace(horizon=max(1, int(ends.max())))
        root = Node(tables.starts(ends), guess_prices(slots, self.priced), trail=box.trail)
        scribe = partial(Scribe, tables, lambda: grid.most(self.bound, box.low), self.proof)
        tree = Tree(slots, root, self._splitter, stop, scribe)

        def work(random: np.random.Generator) -> None:
            with suppress(OutOfTime):
                while not (stop[0] or tree.refuted or tree.stuck or tree.steps >= most_steps):
                    if not tree.step(random):
                        sleep(_IDLE_SECONDS)

        budget = self._budget if most_steps > 1 else replace(self._budget, threads=1)
        on_all_threads(work, budget, goes_on, partial(stop.fill, 1))
        self.priced = tree if tree.root.tally else self.priced
        return tree
