"""Linear constraints in exact numbers, apart from any Pyomo model."""

from collections.abc import Collection, Iterable, Mapping
from fractions import Fraction
from functools import lru_cache
from math import inf, ulp
from typing import Any, Final, NamedTuple

from ...problem.errors import listed
from ...problem.numbers import ROUNDING, Exact, exact

# A variable: its component's name and its index. The user's own are (OWN, (full name,)).
Key = tuple[str, tuple[Any, ...]]
Terms = Mapping[Key, Exact]
OWN: Final = ""
# Stands beside the objectives' names for a cost that is added to the goal itself.
GOAL: Final = "goal"

CHOICES: Final = frozenset({"MU", "Y"})
# The model bounds these only from below. A schedule has them at their least.
MAXIMA: Final = frozenset({"makespan", "latest_delivery", "Tard", "Late", "max_workload"})
# The objective that brings each of them into a model, where it is not always there.
TOTAL_OF: Final = {n: n for n in ("latest_delivery", "max_workload")}
TOTAL_OF.update(Tard="tardiness", Late="late_orders")
MOMENTS: Final = frozenset({"T", "TM", "Del", "makespan", "latest_delivery", "Tard"})
TIMES: Final = MOMENTS | {"RP", "RTTime", "max_workload"}

_OF_SMALLEST = Fraction(1, 10**6)


class Domain(NamedTuple):
    """The values that a variable may take. A bound may be infinite."""

    lower: Exact | float
    upper: Exact | float
    integer: bool


Domains = Mapping[Key, Domain]
_BINARY, _TIME = Domain(0, 1, True), Domain(0, inf, False)


def domain_of(key: Key, domains: Domains) -> Domain:
    """As listed. Any other variable is a time that no horizon bounds, or else a binary."""
    return domains.get(key) or (_TIME if key[0] in TIMES else _BINARY)


class Form(NamedTuple):
    """A linear expression."""

    terms: Terms
    constant: Exact = 0

    def at(self, values: Terms) -> Exact:
        """Its value, if each variable that is not listed is 0."""
        return self.constant + sum(
            c * values[key] for key, c in self.terms.items() if key in values
        )


def combined(parts: Iterable[tuple[Exact, Form]]) -> Form:
    """The sum of factor * form."""
    terms: dict[Key, Exact] = {}
    constant: Exact = 0
    for factor, form in parts:
        constant += factor * form.constant
        for key, coefficient in form.terms.items():
            terms[key] = terms.get(key, 0) + factor * coefficient
    return Form({key: c for key, c in terms.items() if c}, constant)


class Row(NamedTuple):
    """The terms add up to at most `cap`. Only the model's own rows can be equations.

    Attributes:
        name, place, text: The user's constraint, its file and line, and its formula if short.
        slack: What rounding may have cost the row as written. It stays as values are `given`.
    """

    terms: Terms
    cap: Exact
    name: str = ""
    place: str = ""
    text: str = ""
    is_equation: bool = False
    slack: Exact = 0

    @property
    def label(self) -> str:
        """The constraint as a message speaks of it."""
        return f"{self.name} ({self.place})" if self.place else self.name

    @property
    def forgiving_cap(self) -> Exact:
        """The cap with its `slack`."""
        return self.cap + self.slack

    def forgiving(self, share: Fraction = 2 * ROUNDING) -> "Row":
        """Pyomo works in floating point, so rounding is forgiven except between whole numbers."""
        sizes = [max(number, -number) for number in (self.cap, *self.terms.values())]
        if all(size.denominator == 1 for size in sizes):
            return self
        # A big-M must not hide the row's small terms.
        smallest = min(sizes[1:], default=1)
        return self._replace(slack=min(share * sum(sizes), _OF_SMALLEST * smallest))

    def given(self, values: Terms, zero: Collection[str] = ()) -> "Row":
        """With these values filled in, and 0 for the other variables of the components `zero`."""
        terms = {k: c for k, c in self.terms.items() if k not in values and k[0] not in zero}
        return self._replace(terms=terms, cap=self.cap - Form(self.terms).at(values))


def at_most(form: Form, cap: Exact, name: str = "") -> Row:
    """The row that keeps a form within a cap."""
    return Row(form.terms, cap - form.constant, name).forgiving()


def labels(rows: Iterable[Row]) -> str:
    """A few constraints in one phrase."""
    return listed(dict.fromkeys(row.label for row in rows), 8)


def variables_in(forms: Iterable[Form | Row]) -> list[Key]:
    """Each once, in the order in which they occur."""
    return list(dict.fromkeys(key for form in forms for key in form.terms))


def kinds(forms: Iterable[Form | Row]) -> set[str]:
    """The components whose variables occur."""
    return {key[0] for form in forms for key in form.terms}


def most(terms: Terms, domains: Domains) -> Exact | float:
    """No solution gives the terms a larger sum: an order has one unit, an operation one machine."""
    total: Exact | float = 0
    by_route: dict[tuple[int, int], Exact] = {}
    by_operation: dict[tuple[int, int, int], Exact] = {}
    for key, coefficient in terms.items():
        if key[0] == "MU":
            by_route[key[1]] = coefficient
        elif key[0] == "Y":
            by_operation[key[1][:3]] = max(by_operation.get(key[1][:3], 0), coefficient)
        else:
            lower, upper, _ = domain_of(key, domains)
            total += coefficient * (upper if coefficient > 0 else lower)
    for (i, _, s), coefficient in by_operation.items():
        by_route[i, s] = by_route.get((i, s), 0) + coefficient
    by_order: dict[int, Exact] = {}
    for (i, _), coefficient in by_route.items():
        by_order[i] = max(by_order.get(i, 0), coefficient)
    return total + sum(by_order.values())


class Constraints(NamedTuple):
    """All that a user's function has added.

    Attributes:
        costs: By objective or `GOAL`, by how much it gets worse. None is ever below 0.
        variables: Those that a schedule does not settle: the user's own, and a formulation's.
        links: If the user's rows have variables of a `formulation`, that one's own rows.
    """

    rows: tuple[Row, ...]
    costs: Mapping[str, Form]
    variables: Domains
    links: tuple[Row, ...] = ()
    formulation: str | None = None

    @property
    def are_timed(self) -> bool:
        """Whether it matters to them when operations run, and not only where."""
        used = kinds([*self.rows, *self.costs.values()])
        return not used <= {*CHOICES, OWN, "max_workload"}

    def cost(self, weights: Mapping[str, Exact]) -> Form:
        """What they add to a function with these factors."""
        return combined((abs(weights[n]), c) for n, c in self.costs.items() if weights.get(n))  # type: ignore[misc]


@lru_cache(maxsize=1 << 16)
def meant(number: float) -> Exact:
    """The decimal or simple fraction that a float stands for: 0.1 + 0.2 is 0.3, 1 / 3 a third."""
    if number == int(number):
        return int(number)
    if abs(number) < 1e-9 and abs(number.as_integer_ratio()[0]) < 2**8:
        return 0  # A few bits are all that is left of terms that cancel, as in 0.1 + 0.2 - 0.3.
    written = Fraction(exact(float(number)))
    blur = max(min(ROUNDING * abs(written), _OF_SMALLEST**2), Fraction(ulp(number)))
    for simple in Fraction(f"{number:.10g}"), written.limit_denominator(1000):
        if abs(simple - written) <= blur:
            return simple
    return written


def near(number: float) -> Exact:
    """The simple number that a solver has come close to."""
    simple = Fraction(number).limit_denominator(10**6)
    return simple if abs(simple - Fraction(number)) < 1e-9 * max(1, abs(number)) else meant(number)
