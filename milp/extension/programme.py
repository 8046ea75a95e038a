"""Solve exact rows on a floating-point solver, and say how far it can be believed."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, floor, inf, isfinite
from threading import Lock
from typing import NamedTuple

import numpy as np

from ...core.budget import Budget, OutOfTime, on_time
from ...problem.numbers import Exact, common_divisor
from .. import backends, scaling
from ..backends.matrix import TOO_LARGE, Floats, Matrix
from .rows import TIMES, Domains, Form, Key, Row, domain_of, most, variables_in

# Beside a real variable with the coefficient 1, a solver is believed up to this one.
_LARGEST_COEFFICIENT = 4 * scaling.MAX_TICKS
_LARGEST_CAP = 64 * scaling.MAX_TICKS
# The objective is scaled to give its tolerance this size, but no coefficient more than `_DEAREST`.
_TOLERANCE, _DEAREST, _FAINTEST = 1e-3, 2.0**30, 1e-6
# HiGHS has one scheduler for the whole process, and an experiment checks its runs in threads.
_ONE_AT_A_TIME = Lock()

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


@dataclass(frozen=True)
class Programme:
    """A MILP. The solver counts times in multiples of `unit`."""

    rows: Sequence[Row]
    domains: Domains
    unit: Exact = 1

    def solve(
        self,
        aim: Aim,
        budget: Budget,
        solver: str = backends.HIGHS,
        start: Mapping[Key, Exact] | None = None,
        on_bound: Callable[[Exact | float], None] | None = None,
    ) -> Outcome:
        """To a gap of 0, or until the budget ends. `on_bound` hears each bound that is believed."""
        with suppress(OutOfTime):
            rows = [
                _sharpened(r, self.domains) if r.name else r for r in on_time(self.rows, budget)
            ]
            if any(not r.terms and (r.cap < 0 or (r.is_equation and r.cap)) for r in rows):
                return Outcome(None, inf, True)
            rows = [row for row in rows if row.terms]
            keys = variables_in([*rows, aim.form])
            if not keys:
                return Outcome({}, aim.form.constant, True)
            scaled = _Scaled(rows, keys, self, aim, budget, on_bound)
            if np.abs(scaled.coefficient).max(initial=0) < TOO_LARGE:
                with _ONE_AT_A_TIME:
                    backends.solve(solver, scaled.matrix(start), budget, scaled)
            return scaled.outcome
        return Outcome(None, -inf, True)

    def in_turn(self, aims: Iterable[Aim], budget: Budget) -> Outcome:
        """Each aim among the best solutions for those before it. The bound is the first one's."""
        first, *later = [aim for aim in aims if aim.form.terms] or [Aim()]
        outcome, rows, last = self.solve(first, budget), self.rows, first
        for aim in later:
            if outcome.values is None:
                break
            terms = last.form.terms
            reached = sum(c * Fraction(outcome.values[key]) for key, c in terms.items())
            rows, last = [*rows, Row(terms, reached)], aim
            found = Programme(rows, self.domains, self.unit).solve(aim, budget).values
            if found is None:
                break
            outcome = outcome._replace(values=found)
        return outcome


def _sharpened(row: Row, domains: Domains) -> Row:
    """The same solutions, with each big-M as small as it can be and a cap that can be met."""
    is_whole = all(domain_of(key, domains).integer for key in row.terms)
    terms, cap = dict(row.terms), row.cap
    if is_whole:
        step = common_divisor(terms.values())
        cap = floor(row.forgiving_cap / step) * step if step else row.forgiving_cap
    if most(terms, domains) <= cap:
        return Row({}, 0)
    binaries = [key for key in terms if domain_of(key, domains) == (0, 1, True)]
    others = most(
        {k: c for k, c in terms.items() if domain_of(k, domains) != (0, 1, True)}, domains
    )
    if not isinstance(others, float):
        # No binary can do more than switch the row off.
        excess = others + sum(max(terms[key], 0) for key in binaries) - cap
        for key in binaries:
            cap -= max(terms[key] - excess, 0)
            terms[key] = max(-excess, min(terms[key], excess))
    return row._replace(terms=terms, cap=cap)


class _Scaled:
    """The programme in the solver's numbers, and the listener that turns its findings back."""

    def __init__(
        self,
        rows: Sequence[Row],
        keys: list[Key],
        programme: Programme,
        aim: Aim,
        budget: Budget,
        on_bound: Callable[[Exact | float], None] | None,
    ) -> None:
        self._keys, self._on_bound = keys, on_bound
        number = {key: n for n, key in enumerate(keys)}
        domains = [domain_of(key, programme.domains) for key in keys]
        self._is_time = np.array([key[0] in TIMES for key in keys])
        self._unit = np.where(self._is_time, float(programme.unit), 1.0)
        self._integer = np.array([each.integer for each in domains])
        self._bounds = np.array([each[:2] for each in domains], float).T / self._unit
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
        self._scale_objective(aim, number, programme.domains)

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
        return bool(
            (largest / scale <= _LARGEST_COEFFICIENT).all()
            and (np.abs(self._cap[real > 0]) <= _LARGEST_CAP).all()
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

    def matrix(self, start: Mapping[Key, Exact] | None) -> Matrix:
        first = None if start is None else np.array([start.get(k, 0) for k in self._keys], float)
        lower, upper = self._bounds
        return Matrix(
            cost=self._cost,
            lower=np.where(self._integer, np.ceil(lower), lower),
            upper=np.where(self._integer, np.floor(upper), upper),
            integer=self._integer,
            row_lower=np.where(self._is_equation, self._cap, -inf),
            row_upper=self._cap,
            first=self._first,
            column=self._column,
            coefficient=self.coefficient,
            start=None if first is None or not self._integer.any() else first[self._integer],
        )

    def solution(self, values: Floats) -> None:
        values = np.where(self._integer, np.round(values), values * self._unit)
        self.outcome = self.outcome._replace(
            values=dict(zip(self._keys, values.tolist(), strict=True))
        )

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
