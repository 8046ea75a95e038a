"""Solve exact rows on a floating-point solver."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from math import floor, inf
from threading import Lock

from ...core.budget import Budget, OutOfTime, on_time
from ...problem.numbers import Exact, common_divisor
from .. import backends
from .rows import Domain, Domains, Form, Key, Row, domain_of, most, variables_in
from .scaled import Aim, Outcome, Scaled, Values

# HiGHS has one scheduler for the whole process, and an experiment checks its runs in threads.
_ONE_AT_A_TIME = Lock()
_MOST_SOLVES = 200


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
        solves = iter(range(_MOST_SOLVES))

        def branch(
            programme: Programme, on_bound: Callable[[Exact | float], None] | None
        ) -> Outcome:
            """A solver takes 1e-7 for 0, so a big-M can leak unless its variable is fixed."""
            outcome, leak = programme._solve(aim, budget, solver, start, on_bound)
            if leak is None or budget.expired or next(solves, None) is None:
                return outcome
            lower, upper, _ = domain_of(leak, programme.domains)
            value = int(outcome.values[leak] if outcome.values else min(max(0, lower), upper))
            spans = (value, value), (value + 1, upper), (lower, value - 1)
            parts = [
                branch(
                    replace(programme, domains={**programme.domains, leak: Domain(a, b, True)}),
                    None,
                )
                for a, b in spans
                if a <= b
            ]
            return _joined(outcome, parts, aim)

        outcome = branch(self, on_bound)
        if on_bound and outcome.is_believed:
            on_bound(outcome.bound)
        return outcome

    def _solve(
        self,
        aim: Aim,
        budget: Budget,
        solver: str,
        start: Mapping[Key, Exact] | None,
        on_bound: Callable[[Exact | float], None] | None,
    ) -> tuple[Outcome, Key | None]:
        """Also an integer variable whose rounding breaks a row, if there is one."""
        fixed = {
            k: int(d.lower) for k, d in self.domains.items() if d.integer and d.lower == d.upper
        }
        terms = {key: c for key, c in aim.form.terms.items() if key not in fixed}
        aim = aim._replace(form=Form(terms, aim.form.at(fixed)))
        with suppress(OutOfTime):
            given = (row.given(fixed) if fixed else row for row in on_time(self.rows, budget))
            rows = [_sharpened(row, self.domains) if row.name else row for row in given]
            if any(not r.terms and (r.cap < 0 or (r.is_equation and r.cap)) for r in rows):
                return Outcome(None, inf, True), None
            rows = [row for row in rows if row.terms]
            keys = variables_in([*rows, aim.form])
            if not keys:
                return Outcome(fixed, aim.form.constant, True), None
            scaled = Scaled(rows, keys, self.domains, self.unit, aim, budget, on_bound)
            if not scaled.fits:
                return Outcome(None, -inf, False), None
            with _ONE_AT_A_TIME:
                backends.solve(solver, scaled.matrix(start), budget, scaled)
            values = scaled.outcome.values
            return scaled.outcome._replace(values=values and {**values, **fixed}), scaled.leak
        return Outcome(None, -inf, True), None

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


def _joined(whole: Outcome, parts: Sequence[Outcome], aim: Aim) -> Outcome:
    """The outcomes of parts that cover a programme, and that of the programme itself."""

    def value(values: Values) -> float:
        return sum(c * values[key] for key, c in aim.form.terms.items())

    bound, is_believed = min(part.bound for part in parts), all(p.is_believed for p in parts)
    found = [part.values for part in parts if part.values is not None]
    best = min(found, key=value, default=None if bound == inf else whole.values)
    if whole.is_believed and not (is_believed and bound > whole.bound):
        return whole._replace(values=best)
    return Outcome(best, bound, is_believed)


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
