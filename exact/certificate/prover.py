"""Prove one bound after another, each from the start, and keep the best that the verifier takes."""

from contextlib import suppress
from fractions import Fraction
from math import ceil, floor, inf
from time import monotonic
from typing import Any

import numpy as np

from ...core.budget import Budget, OutOfTime, on_time
from ...core.plan import Plan, route_ends
from ...core.shop import Shop
from ...core.subproblem import by_order, least_by_route
from ...problem.numbers import Exact
from ...verifier import verify
from ..deadline.starts import Starts
from ..lagrangian.targets import Targets
from .attempt import Attempts
from .steps import written
from .tables import Tables

# A grid starts with what the time allows, and gets the most only if its long slots are in the way.
_USUAL_SLOTS, _MOST_SLOTS = 2**12, verify.MOST_SLOTS // 2
_CELLS_A_SECOND, _MOST_CELLS = 2**20, verify.MOST_CELLS // 4
# A change of a price takes about a byte of a gzipped file, and this long to write.
_MOST_CHANGES, _SECONDS_TO_WRITE = 14_000_000, 1e-6
# The whole proof is tried first, for so many seconds or this share of the time.
_FIRST_TRY_SECONDS, _FIRST_TRY_SHARE = 1.0, 0.05
# Prices alone have done their part once their bound is known to this share of the gap.
_PRECISION = Fraction(1, 64)
_SPARE_TIME, _BOLDNESS = 1.1, 2.5
# Targets count work in moves. A tree's steps foretell the next one better than its seconds do.
_MOVES_A_STEP, _STEPS_AT_ROOT = 2000, 4


class Prover:
    """For the sum of factor * objective, of which the plan has this value.

    Attributes:
        proof: The best so far, as the format has it, but with any iterable for its steps.
        bound: What it proves.
    """

    def __init__(
        self, shop: Shop, read: verify.Shop, factors: verify.Factors, plan: Plan, value: Fraction
    ) -> None:
        self._shop, self._read, self._factors, self._top = shop, read, factors, value
        a = shop.arrays
        # An order may well go last at no price, so the grid needs room for that.
        longest = int(by_order(a, least_by_route(a, a.option_time)).max())
        makespan = int(route_ends(shop, plan)[1].max())
        self._ticks = min(int(_SPARE_TIME * makespan) + longest, shop.horizon)
        fixed = ([verify.route_cost(factors, r) for r in order.routes] for order in read.orders)
        self.bound, self._seconds_per_step = sum(map(min, fixed), Fraction(0)), 0.0
        # A unit so large rounds every cost down to 0, which takes no time to work out.
        self.proof = _document(self.bound, (1, 1, 10**200, 1), [["alone"], ["close"]])

    def improve(self, budget: Budget, aim: Exact | None = None) -> None:
        """Until the plan is proven optimal or no more can be. With an aim, prove just that."""
        if budget.expired:
            return
        self._budget, self._top = (
            budget,
            self._top if aim is None else min(self._top, Fraction(aim)),
        )
        self._slots = self._most_slots(_USUAL_SLOTS, max(1.0, budget.remaining) * _CELLS_A_SECOND)
        self._new_grid()
        with suppress(OutOfTime):
            self._try(self._level(self._attempts.tables.unhindered()), inf, branches=False)
            first = min(_FIRST_TRY_SECONDS, _FIRST_TRY_SHARE * budget.remaining)
            self._try(self._level(self._top), first)
            self._by_prices_alone()
            if aim is None:
                self._by_trees()
            else:
                self._try(self._level(self._top), inf)

    def _by_prices_alone(self) -> None:
        failed = self._level(self._top)
        while failed - (lower := self._level(self.bound)) > self._precision():
            middle = (lower + failed) // 2
            if not self._try(middle, inf, branches=False):
                failed = middle

    def _by_trees(self) -> None:
        targets: Targets | None = None
        while (lower := self._level(self.bound)) < (top := self._level(self._top)):
            if targets is None:
                targets = Targets(self._precision(), 1, self._budget.deadline, _BOLDNESS)
                targets.next(lower, top)
                targets.note(_STEPS_AT_ROOT * _MOVES_A_STEP)
            level, began, attempts = targets.next(lower, top), monotonic(), self._attempts
            if self._try(level, inf, targets=targets):
                targets.note(attempts.proof.steps * _MOVES_A_STEP)
                if self._budget.remaining < monotonic() - began:
                    return
            elif attempts.leaf is not None:
                targets = targets if attempts is self._attempts else None
            elif not targets.retreat():
                return

    def _try(
        self, level: int, seconds: float, branches: bool = True, targets: Targets | None = None
    ) -> bool:
        """Whether the bound has risen. With `targets`, a search that runs late settles for less."""
        attempts, lower, give_up = self._attempts, self._level(self.bound), monotonic() + seconds
        if self._budget.expired:
            raise OutOfTime

        def goes_on() -> bool:
            proof = attempts.proof
            kept = proof.steps * self._seconds_per_step + proof.changes * _SECONDS_TO_WRITE
            left = self._budget.remaining - kept
            if targets and proof.steps * _MOVES_A_STEP > targets.most_moves:
                return False
            if targets and left < inf and not attempts.tables.peak_steps:
                reach = max(lower + 1, floor(min(level, targets.within_reach(lower, left))))
                attempts.bound = min(attempts.bound, self._value(reach))
            return left > 0 and monotonic() < give_up and proof.changes <= _MOST_CHANGES

        if level <= lower or not attempts.prove(self._value(level), goes_on, branches):
            if level > lower and attempts.leaf is not None:
                self._make_way(attempts.leaf, level)
            return False
        began, bound, proof = monotonic(), attempts.bound, attempts.proof
        verify.follow(on_time(proof, self._budget), self._starts, bound)
        self._seconds_per_step = (monotonic() - began) / proof.steps
        grid = attempts.tables.grid
        self.proof = _document(bound, (grid.slot, grid.horizon, grid.unit, grid.fine), proof)
        self.bound = bound
        return True

    def _make_way(self, leaf: Starts, level: int) -> None:
        """The grid has a schedule below the level. Make it longer or finer, or aim no higher."""
        tables, shop = self._attempts.tables, self._shop
        options = np.flatnonzero(leaf.first < leaf.end)
        if np.isin(options + 1, tables.grid.first_option).any() and self._ticks < shop.horizon:
            self._ticks = min(2 * self._ticks + 1, shop.horizon)
        elif tables.grid.slot > shop.tick and (most := self._most_slots(_MOST_SLOTS)) > self._slots:
            self._slots = most
        else:
            value = tables.value(options, leaf.first[options])
            self._top = min(self._top, value, self._value(level - 1))
            return
        self._new_grid()

    def _most_slots(self, slots: int, cells: float = inf) -> int:
        a = self._shop.arrays
        rows = len(a.option_time) + len(a.operation_route) + int(a.first_machine[-1])
        return max(1, min(slots, int(min(cells, _MOST_CELLS)) // rows))

    def _new_grid(self) -> None:
        shop, ticks = self._shop, self._ticks
        if set(self._factors) <= set(verify.PEAKS):
            ticks = min(ticks, ceil(self._top / sum(self._factors.values()) / shop.tick))
        step = max(1, -(-ticks // self._slots))
        tables = Tables(self._read, self._factors, step * shop.tick, ticks // step + 1)
        self._attempts, self._starts = Attempts(tables, self._budget), verify.Starts(tables.grid)

    def _level(self, value: Fraction) -> int:
        """The whole steps from the grid's base to a value."""
        tables = self._attempts.tables
        return (value - tables.grid.base) // tables.step

    def _value(self, level: int) -> Fraction:
        tables = self._attempts.tables
        return tables.grid.base + level * tables.step

    def _precision(self) -> int:
        return max(1, int(_PRECISION * (self._level(self._top) - self._level(self.bound))))


def _document(bound: Fraction, scales: tuple[Exact, ...], steps: object) -> dict[str, Any]:
    numbers = zip(("bound", "slot", "horizon", "unit", "fine"), (bound, *scales), strict=True)
    return {**{name: written(number) for name, number in numbers}, "steps": steps}
