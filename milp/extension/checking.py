"""Hold a checked schedule to a user's constraints, in exact numbers.

The schedule settles the model's variables. A solver proposes values for the user's own, and those
are then checked in the same way.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from math import inf
from types import MappingProxyType
from typing import NamedTuple

from msgspec import structs

from ...core.budget import Budget
from ...core.clashes import narrowed
from ...problem.checker import Verdict
from ...problem.instance import Instance
from ...problem.numbers import Exact, Number, exact, plain
from ...problem.objectives import sense
from .extension import Extension
from .programme import Programme
from .rows import (
    CHOICES,
    GOAL,
    OWN,
    Constraints,
    Domains,
    Form,
    Key,
    Row,
    Terms,
    at_most,
    domain_of,
    labels,
    meant,
    near,
)
from .scaled import Aim

# A real variable is a float, and may be off by this share of itself.
_FORGIVEN = Fraction(1, 10**12)
_SECONDS_TO_NAME = 10


class Ceiling(NamedTuple):
    """The sum of factor * objective may be at most `cap`."""

    factors: Mapping[str, Exact]
    cap: Exact


class Assessment(NamedTuple):
    """A schedule under a user's constraints.

    Attributes:
        verdict: With their violations too, and with their costs in its objectives.
        added: By how much they make the goal itself worse.
        values: Of all variables that are not 0.
    """

    verdict: Verdict
    added: Exact = 0
    values: Terms = MappingProxyType({})

    @property
    def variables(self) -> dict[str, Number]:
        """The user's own variables, by name."""
        return {key[1][0]: plain(value) for key, value in self.values.items() if key[0] == OWN}


def assess(
    extension: Extension,
    verdict: Verdict,
    aims: Sequence[Mapping[str, Exact]] = (),
    ceilings: Sequence[Ceiling] = (),
) -> Assessment:
    """The user's variables add the least to each of the `aims` in turn, and then to all costs."""
    totals = verdict.objectives
    if totals is None:
        return Assessment(verdict)
    constraints = extension.until(exact(totals.makespan))
    values = values_of(extension.shop.instance, verdict)
    domains = constraints.variables
    is_open = [any(key in domains for key in row.terms) for row in constraints.rows]
    rows = [row for row, has_own in zip(constraints.rows, is_open, strict=True) if not has_own]
    violations = list(_broken(rows, values, domains))
    if domains and (verdict.feasible or not constraints.links):
        rows = [row for row, has_own in zip(constraints.rows, is_open, strict=True) if has_own]
        room = [
            at_most(cost, cap - sum(f * exact(totals[n]) for n, f in factors.items()))
            for factors, cap in ceilings
            if (cost := constraints.cost(factors)).terms
        ]
        violations += _settle(constraints, rows, room, aims, values)
    if violations:
        verdict = structs.replace(verdict, violations=(*verdict.violations, *violations))
    costs = {name: cost.at(values) for name, cost in constraints.costs.items()}
    added = costs.pop(GOAL, 0)
    more = {name: plain(exact(totals[name]) + sense(name) * cost) for name, cost in costs.items()}
    verdict = structs.replace(verdict, objectives=structs.replace(totals, **more))
    return Assessment(verdict, added, values)


def values_of(instance: Instance, verdict: Verdict) -> dict[Key, Exact]:
    """The model's variables for a whole schedule. A missing operation sits at its route's end."""
    totals = verdict.objectives
    assert totals is not None
    orders = {order.name: (i, order) for i, order in enumerate(instance.orders, 1)}
    units = {unit.name: (s, unit) for s, unit in enumerate(instance.units, 1)}
    peaks = ("makespan", "latest_delivery", "max_workload")
    values: dict[Key, Exact] = {(name, ()): exact(totals[name]) for name in peaks}
    for delivery in verdict.deliveries:
        i, order = orders[delivery.order]
        values["MU", (i, units[delivery.unit][0])] = 1
        values["Tard", (i,)] = exact(delivery.late_by)
        values["Late", (i,)] = int(delivery.late_by > 0)
        for j in range(max(len(route.operations) for route in order.routes)):
            values["T", (i, j + 1)] = exact(delivery.finished)
    for step in verdict.schedule:
        i, (s, unit) = orders[step.order][0], units[step.unit]
        values["Y", (i, step.operation, s, unit.machines.index(step.machine) + 1)] = 1
        values["T", (i, step.operation)] = exact(step.start or 0)
    return values


def _excess(row: Row, values: Terms, domains: Domains) -> Exact:
    """By how much the row is broken, or 0. Rounding is forgiven, except between whole numbers."""
    total = Form(row.terms).at(values)
    excess = max(total - row.cap, row.cap - total if row.is_equation else 0)
    if excess <= row.slack:
        return 0
    real = _real_sizes(row, values, domains)
    is_whole = all(number.denominator == 1 for number in (*real, excess))
    return excess if is_whole or excess > row.slack + _FORGIVEN * sum(real) else 0


def _real_sizes(row: Row, values: Terms, domains: Domains) -> list[Exact]:
    """The size of each term whose variable is not an integer."""
    terms = (
        c * values.get(k, 0) for k, c in row.terms.items() if not domain_of(k, domains).integer
    )
    return [max(term, -term) for term in terms]


def _broken(rows: Iterable[Row], values: Terms, domains: Domains) -> Iterator[str]:
    for row in rows:
        if excess := _excess(row, values, domains):
            formula = f": {row.text}" if row.text else ""
            yield f"constraint {row.label} is broken by {float(excess):.10g}{formula}"


def _settle(
    constraints: Constraints,
    rows: list[Row],
    room: list[Row],
    aims: Sequence[Mapping[str, Exact]],
    values: dict[Key, Exact],
) -> list[str]:
    """Add the open variables to the `values`, or say which rows no values satisfy."""
    domains, budget = constraints.variables, Budget(inf)

    def open_part(row: Row) -> Row:
        left = row.given(values, CHOICES)
        if row.is_equation or left.cap.denominator == 1:
            return left
        return left._replace(cap=left.cap + _FORGIVEN / 2 * sum(_real_sizes(row, values, domains)))

    links = [row for row in map(open_part, constraints.links) if row.terms]
    costs = [constraints.cost(aim) for aim in (*aims, dict.fromkeys(constraints.costs, 1))]
    in_turn = [Aim(Form({k: c for k, c in f.terms.items() if k in domains})) for f in costs]

    def programme(rows: Iterable[Row]) -> Programme:
        return Programme([*map(open_part, rows), *links], domains)

    def solution(rows: Sequence[Row], more: Sequence[Row], aims: list[Aim]) -> Terms | None:
        found = programme([*rows, *more]).in_turn(aims, budget).values
        if found is None:
            return None
        for tidy in near, meant:
            own = {
                key: _within(tidy(found.get(key, 0)), lower, upper)
                for key, (lower, upper, _) in domains.items()
            }
            whole = values | own
            if not any(_excess(row, whole, domains) for row in (*rows, *constraints.links)):
                return own
        return None

    for more in [room, []] if room else [[]]:
        if (own := solution(rows, more, in_turn)) is not None:
            values.update(own)
            return []
    naming = budget.part(seconds=_SECONDS_TO_NAME)
    clash = narrowed(rows, lambda rest: solution(rest, [], []) is None, naming)
    names = ", ".join(
        sorted({_family(key) for row in clash for key in row.terms if key in domains})
    )
    if not programme(clash).solve(Aim(), budget).is_refuted:
        names += " that a solver can find among numbers of so many digits"
    if len({row.name for row in clash}) == 1:
        return [f"constraint {labels(clash)} is broken for any value of {names}"]
    return [f"constraints {labels(clash)} cannot hold together for any value of {names}"]


def _within(number: Exact, lower: Exact | float, upper: Exact | float) -> Exact:
    return Fraction(min(max(number, lower), upper))


def _family(key: Key) -> str:
    return str(key[1][0]).partition("[")[0] if key[0] == OWN else key[0]
