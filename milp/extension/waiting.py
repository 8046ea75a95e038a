"""Start times for a plan that keep a user's constraints, with no more waiting than they need."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction

from ...core.budget import Budget
from ...core.parameters import Placed
from ...core.plan import Plan, own_starts
from ...problem.numbers import Exact, common_divisor, exact
from .extension import Extension
from .horizon import likely, time_step
from .models import Model
from .programme import Programme
from .rows import CHOICES, Domain, Form, Key, Row, meant, near
from .scaled import Aim

_FINER = Fraction(1, 500)


class Waiting:
    """One choice of machines, to be timed in any sequence. It proposes, and proves nothing."""

    def __init__(
        self, extension: Extension, model: Model, plan: Plan, rows: Iterable[Row], until: Exact = 0
    ) -> None:
        self._shop, self._model, p = extension.shop, model, model.parameters
        until = max(until, likely(self._shop, extension.constraints))
        constraints = extension.until(until)
        self._step = time_step(self._shop, constraints)
        chosen = set(plan.tolist())
        self._option = {n: key for key, n in p.option_number.items() if n in chosen}
        self._choices: dict[Key, Exact] = {("Y", key): 1 for key in self._option.values()}
        self._choices.update((("MU", (i, s)), 1) for i, _, s, _ in self._option.values())
        given = (*model.rows, *constraints.rows, *constraints.links, *rows)
        self._rows = [row.given(self._choices, CHOICES) for row in given]
        self._rows += self._at_the_ends(until)
        self._domains = {**model.domains, **constraints.variables}
        self._domains |= {
            ("T", o): Domain(self._domains["T", o].lower, until, False) for o in p.window
        }

    def unhindered(self, plan: Plan, budget: Budget) -> list[float] | None:
        """The plan's starts, put off as the constraints demand, whatever that does to a machine."""
        starts = zip(self._starts(plan), own_starts(self._shop, plan), strict=True)
        return self._solve(plan, [Row({key: -1}, -start) for key, start in starts], [], budget)

    def starts(
        self, plan: Plan, aim: Aim, about: Sequence[float], budget: Budget
    ) -> Iterator[list[Exact]]:
        """The best starts for the plan's sequences, rounded in ever finer ways.

        An operation stays between the stops between which it would run if it began `about` then.
        """
        rows = [*self._in_sequence(plan), *self._between_stops(plan, about)]
        terms = Row(aim.form.terms, 0).given(self._choices, CHOICES).terms
        if found := self._solve(plan, rows, [aim._replace(form=Form(terms))], budget):
            if self._step is not None:
                step = common_divisor([self._shop.tick, self._step])
                yield [round(Fraction(start) / step) * step for start in found]
            yield list(map(near, found))
            yield list(map(meant, found))

    def _solve(
        self, plan: Plan, rows: list[Row], aims: list[Aim], budget: Budget
    ) -> list[float] | None:
        early = Aim(Form(dict.fromkeys(self._starts(plan), 1)))
        # A lag of 1e-7, as for "strictly after", is within a solver's tolerance of 0.
        is_fine = self._step and self._step < self._model.unit * _FINER**2
        unit = self._model.unit * (_FINER if is_fine else 1)
        programme = Programme([*self._rows, *rows], self._domains, unit)
        values = programme.in_turn([*aims, early], budget).values
        return None if values is None else [values[key] for key in self._starts(plan)]

    def _starts(self, plan: Plan) -> list[Key]:
        return [("T", self._option[option][:2]) for option in plan.tolist()]

    def _at_the_ends(self, until: Exact) -> Iterator[Row]:
        """A missing operation sits at its route's end, and an order is `Late` or on time."""
        p, orders = self._model.parameters, self._shop.instance.orders
        last = {key[0]: key for key in sorted(self._option.values())}
        for i, j, s, k in last.values():
            time, transport = exact(p.P[i, j, s, k]), exact(p.route[i, s].transport_time)
            for missing in range(j + 1, p.operations[i] + 1):
                yield Row({("T", (i, missing)): 1, ("T", (i, j)): -1}, time)
            if "late_orders" in self._model.totals and (due := orders[i - 1].due) is not None:
                latest = exact(due) - time - transport
                yield Row({("T", (i, j)): 1, ("Late", (i,)): min(latest - until, -1)}, latest)

    def _in_sequence(self, plan: Plan) -> Iterator[Row]:
        p = self._model.parameters
        steps = [Placed(*self._option[option], 0) for option in plan.tolist()]
        for previous, operation, machine in p.neighbours(steps):
            terms: Mapping[Key, Exact] = {("T", operation): -1}
            gap = exact(p.setup(previous, operation, machine))
            if previous:
                terms, gap = {**terms, ("T", previous): 1}, gap + exact(p.P[*previous, *machine])
            yield Row(terms, -gap)

    def _between_stops(self, plan: Plan, about: Sequence[float]) -> Iterator[Row]:
        shop, rules = self._shop, self._shop.own_rules
        if not len(rules.stop_end):
            return
        # A solver's starts may be a little late, which must not move them past a stop.
        starts = own_starts(
            shop, plan, [Fraction(t) - Fraction(self._model.unit, 4) for t in about]
        )
        for key, option, start in zip(self._starts(plan), plan.tolist(), starts, strict=True):
            first, end = rules.first_stop[rules.machine[option] :][:2]
            following = bisect_right(rules.stop_end, start, first, end)
            if time := exact(shop.options[option].time):
                if following > first:
                    yield Row({key: -1}, -rules.stop_end[following - 1])
                if following < end:
                    yield Row({key: 1}, exact(shop.rule_book.stops[following][0]) - time)
