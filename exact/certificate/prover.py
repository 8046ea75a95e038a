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
from ...verifier import verify
from ..deadline.starts import Starts, slot_ticks
from ..lagrangian.targets import Targets
from .attempt import Attempts
from .steps import written
from .tables import Tables

_MOST_CELLS = verify.MOST_CELLS // 4
# A change of a price takes a little over a byte of a gzipped file, and this long to write.
_MOST_CHANGES, _SECONDS_TO_WRITE = 14_000_000, 1e-6
# The whole proof is tried first, for so many seconds or this share of the time.
_FIRST_TRY_SECONDS, _FIRST_TRY_SHARE = 1.0, 0.05
# Prices alone have done their part once their bound is known to this share of the gap.
_PRECISION = Fraction(1, 64)
_SPARE_TIME = 1.1
_MICRO = 10**6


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
        self._ticks = min(
            int(_SPARE_TIME * route_ends(shop, plan)[1].max()) + longest, shop.horizon
        )
        tables = self._tables()
        self.bound, self._seconds_per_step = tables.grid.base, 0.0
        self.proof = self._document(tables, self.bound, [["alone"], ["close"]])
        self._first_tables = tables

    def improve(self, budget: Budget, aim: Fraction | None = None) -> None:
        """Until the plan is proven optimal or no more can be. With an aim, prove just that."""
        self._budget = budget
        self._use(self._first_tables)
        self._top = self._top if aim is None else min(self._top, aim)
        with suppress(OutOfTime):
            first = min(_FIRST_TRY_SECONDS, _FIRST_TRY_SHARE * budget.remaining)
            self._try(self._level(self._top), first)
            began = monotonic()
            self._by_prices_alone()
            self._shorten_grid()
            if aim is None:
                self._by_trees((monotonic() - began) / 8)
            else:
                self._try(self._level(self._top), inf)

    def _by_prices_alone(self) -> None:
        failed = self._level(self._top)
        while failed - (lower := self._level(self.bound)) > self._precision():
            middle = (lower + failed) // 2
            if not self._try(middle, inf, branches=False):
                failed = middle

    def _by_trees(self, root_seconds: float) -> None:
        targets: Targets | None = None
        while (lower := self._level(self.bound)) < (top := self._level(self._top)):
            if targets is None:
                targets = Targets(self._precision(), 1, self._budget.deadline)
                targets.next(lower, top)
                targets.note(int(root_seconds * _MICRO))
            level, began, attempts = targets.next(lower, top), monotonic(), self._attempts
            if self._try(level, targets.most_moves / _MICRO, targets=targets):
                targets.note(int((seconds := monotonic() - began) * _MICRO))
                if self._budget.remaining < seconds:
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
        self.proof, self.bound = self._document(attempts.tables, bound, proof), bound
        return True

    def _make_way(self, leaf: Starts, level: int) -> None:
        """The grid has a schedule below the level. Lengthen the grid, or aim no higher."""
        tables = self._attempts.tables
        options = np.flatnonzero(leaf.first < leaf.end)
        if (
            np.isin(options + 1, tables.grid.first_option).any()
            and self._ticks < self._shop.horizon
        ):
            self._ticks = min(2 * self._ticks + 1, self._shop.horizon)
            self._use(self._tables())
        else:
            value = tables.value(options, leaf.first[options])
            self._top = min(self._top, value, self._value(level - 1))

    def _shorten_grid(self) -> None:
        """Every step is quicker without the slots in which prices leave nothing open."""
        tables, tree = self._attempts.tables, self._attempts.priced
        if tree and self.bound < self._top and not tables.peak_steps:
            _, first, end = tree.root.starts
            last = int((end + tables.grid.time)[first < end].max()) * tables.grid.slot
            if (ticks := ceil(_SPARE_TIME * last / self._shop.tick)) < self._ticks:
                self._ticks = ticks
                self._use(self._tables())

    def _tables(self) -> Tables:
        shop, ticks = self._shop, self._ticks
        if set(self._factors) <= set(verify.PEAKS):
            ticks = min(ticks, ceil(self._top / sum(self._factors.values()) / shop.tick))
        step = slot_ticks(shop.arrays, ticks, _MOST_CELLS)
        return Tables(self._read, self._factors, step * shop.tick, ticks // step + 1)

    def _use(self, tables: Tables) -> None:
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

    @staticmethod
    def _document(tables: Tables, bound: Fraction, steps: object) -> dict[str, Any]:
        scales = {name: written(number) for name, number in tables.scales.items()}
        return {"bound": written(bound), **scales, "steps": steps}
