"""Exact rows in a solver's numbers, and how far its findings can be believed."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from math import ceil, inf, isfinite
from typing import NamedTuple

import numpy as np

from ...core.budget import Budget, on_time
from ...problem.numbers import Exact
from .. import scaling
from ..backends.matrix import TOO_LARGE, Floats, Matrix
from .rows import OWN, TIMES, Domains, Form, Key, Row, domain_of, most

# Beside a real variable with the coefficient 1, a solver is believed up to this one.
_LARGEST_COEFFICIENT = 4 * scaling.MAX_TICKS
_LARGEST_CAP = 64 * scaling.MAX_TICKS
# The objective is scaled to give its tolerance this size, but no coefficient more than `_DEAREST`.
_TOLERANCE, _DEAREST, _FAINTEST = 1e-3, 2.0**30, 1e-6
# A row that is off by this much is broken, and a coefficient this large can be the cause.
_BROKEN, _BIG_M = 5e-7, 100

Values = Mapping[Key, float]


class Outcome(NamedTuple):
    """What a solver found.

    Attributes:
        values: The best solution, as the solver has it.
        bound: No solution is better. It is infinite if there is none, or if nothing is known.
        is_believed: False if the numbers span too many digits. The `bound` then proves nothing.
    """

    values: Values | None
    bound: Exact | float
    is_believed: bool

    @property
    def is_refuted(self) -> bool:
        """Whether it is proven that there is no solution."""
        return self.is_believed and self.bound == inf


class Aim(NamedTuple):
    """What to minimise, and the difference that must not be lost."""

    form: Form = Form({})
    tolerance: Exact = 0


class Scaled:
    """A programme for a solver, and the listener that turns its findings back.

    Attributes:
        leak: An integer variable whose big-M has broken a row, or is too large to be believed.
    """

    def __init__(
        self,
        rows: Sequence[Row],
        keys: list[Key],
        all_domains: Domains,
        unit: Exact,
        aim: Aim,
        budget: Budget,
        on_bound: Callable[[Exact | float], None] | None,
    ) -> None:
        self._keys, self._on_bound = keys, on_bound
        number = {key: n for n, key in enumerate(keys)}
        domains = [domain_of(key, all_domains) for key in keys]
        self._is_time = np.array([key[0] in TIMES for key in keys])
        self._unit = np.where(self._is_time, float(unit), 1.0)
        self._integer = np.array([each.integer for each in domains])
        self._bounds = np.array([each[:2] for each in domains], float).T / self._unit
        # A bound such as 1e30 stands for none.
        self._bounds[0, self._bounds[0] <= -TOO_LARGE] = -inf
        self._bounds[1, self._bounds[1] >= TOO_LARGE] = inf
        self._first = np.cumsum([0, *(len(row.terms) for row in rows)], dtype=np.int32)
        self._column = np.array(
            [number[k] for r in on_time(rows, budget) for k in r.terms], np.int32
        )
        self.coefficient = np.array(
            [c for r in on_time(rows, budget) for c in r.terms.values()], float
        )
        self.coefficient *= self._unit[self._column]
        self._cap = np.array([row.cap for row in rows], float)
        self._is_equation = np.array([row.is_equation for row in rows], bool)
        self.outcome = Outcome(None, -inf, self._scale_rows() if rows else True)
        is_own = np.array([key[0] == OWN for key in keys]) & self._integer
        large = self._column[
            is_own[self._column] & (np.abs(self.coefficient) > _LARGEST_COEFFICIENT)
        ]
        self._too_large = self.leak = keys[large[0]] if len(large) else None
        self._scale_objective(aim, number, all_domains)

    def _scale_rows(self) -> bool:
        """A row's largest real variable gets the coefficient 1. Says if all is then in range."""
        size, begins = np.abs(self.coefficient), self._first[:-1]
        is_real = ~self._integer[self._column]
        real, largest = (np.maximum.reduceat(each, begins) for each in (size * is_real, size))
        whole = np.maximum(np.minimum.reduceat(size, begins), largest / scaling.MAX_TICKS)
        scale = np.where(real > 0, real, whole)
        by_entry = np.repeat(scale, np.diff(self._first))
        self.coefficient /= by_entry
        self._cap /= scale
        # A solver drops a tiny coefficient, which must not cut off a solution.
        dropped = np.abs(self.coefficient) * (np.abs(self.coefficient) < _FAINTEST) * ~is_real
        self._cap += np.add.reduceat(dropped, begins) * ~self._is_equation
        is_general = np.abs(self._bounds).max(axis=0)[self._column] > 1
        forced = np.where(self._is_equation, np.abs(self._cap), -self._cap)
        return bool(
            (largest / scale <= _LARGEST_COEFFICIENT).all()
            and (forced[real > 0] <= _LARGEST_CAP).all()
            and (size / by_entry >= _FAINTEST)[is_real | is_general].all()
        )

    def _scale_objective(self, aim: Aim, number: Mapping[Key, int], domains: Domains) -> None:
        terms, self._constant = aim.form
        self._cost = np.zeros(len(number))
        self._cost[[number[key] for key in terms]] = [float(c) for c in terms.values()]
        self._cost *= self._unit
        size = np.abs(self._cost[self._cost != 0])
        wanted = _TOLERANCE / aim.tolerance if aim.tolerance else 1 / size.min(initial=inf)
        self._scale = 2.0 ** ceil(np.log2(min(wanted, _DEAREST / size.max()))) if len(size) else 1.0
        self._cost *= self._scale
        # A solver would not minimise a faint term, but count it. So it counts at its least.
        for key in (key for key in terms if abs(self._cost[number[key]]) < _FAINTEST):
            least = -most({key: -terms[key]}, domains)
            if not isinstance(least, float):
                self._constant, self._cost[number[key]] = self._constant + least, 0

    @property
    def fits(self) -> bool:
        """Whether a solver can hold the numbers at all."""
        finite = self._bounds[np.isfinite(self._bounds)]
        return bool(np.abs([*self.coefficient, *self._cap, *finite]).max(initial=0) < TOO_LARGE)

    def matrix(self, start: Mapping[Key, Exact] | None) -> Matrix:
        first = None if start is None else np.array([start.get(k, 0) for k in self._keys], float)
        lower, upper = self._bounds
        return Matrix(
            cost=self._cost,
            lower=lower.copy(),
            upper=upper.copy(),
            integer=self._integer,
            row_lower=np.where(self._is_equation, self._cap, -inf),
            row_upper=self._cap,
            first=self._first,
            column=self._column,
            coefficient=self.coefficient,
            start=None if first is None or not self._integer.any() else first[self._integer],
        )

    def solution(self, values: Floats) -> None:
        values = np.where(self._integer, np.round(values), values)
        self.leak = self._too_large or (self._leak(values) if len(self._cap) else None)
        values = values * self._unit
        self.outcome = self.outcome._replace(
            values=dict(zip(self._keys, values.tolist(), strict=True))
        )

    def _leak(self, values: Floats) -> Key | None:
        terms, begins = self.coefficient * values[self._column], self._first[:-1]
        excess = np.add.reduceat(terms, begins) - self._cap
        excess = np.where(self._is_equation, np.abs(excess), excess)
        is_broken = excess > _BROKEN + 1e-14 * np.add.reduceat(np.abs(terms), begins)
        size = np.abs(self.coefficient) * self._integer[self._column]
        size *= np.repeat(is_broken, np.diff(self._first))
        return self._keys[self._column[size.argmax()]] if size.max() > _BIG_M else None

    def bound(self, value: float) -> None:
        bound: Exact | float = value
        if isfinite(value):
            if not self._integer.any():  # Only the bound of a MILP is reported.
                return
            upper = self._bounds[1][self._is_time]
            span = upper[np.isfinite(upper)].max(initial=0)
            per_step = np.abs(self._cost[self._is_time]).max(initial=0)
            error = scaling.solver_error(value) + per_step * scaling.steps_lost(span)
            bound = self._constant + Fraction(value - error) / Fraction(self._scale)
        if bound > self.outcome.bound:
            self.outcome = self.outcome._replace(bound=bound)
            if self._on_bound and self.outcome.is_believed:
                self._on_bound(bound)
