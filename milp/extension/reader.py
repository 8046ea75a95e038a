"""From Pyomo's linear expressions to exact rows."""

from collections.abc import Iterable, Iterator
from math import inf, isfinite
from typing import Any

from pyomo.repn import generate_standard_repn

from ...core.budget import on_time
from ...problem.errors import InputError
from ...problem.numbers import Exact
from ..builder import Builder
from .rows import (
    Domain,
    Form,
    Key,
    Row,
    combined,
    meant,
)

_COSTS = frozenset({"RTCost", "ROCost"})
# These follow from `MU`, `Y` and `T`.
DERIVED = _COSTS | {"RP", "RTTime", "Del"}


class Reader:
    """Reads one model. Variables that are `spelt_out` give way to what they stand for.

    Attributes:
        met: The variable behind each key so far.
    """

    def __init__(self, b: Builder, spelt_out: frozenset[str] = _COSTS) -> None:
        self._b, self._spelt_out = b, spelt_out
        self._forms: dict[int, Form] = {}
        self.met: dict[Key, Any] = {}

    def form(self, expression: Any) -> Form:
        """Raises `InputError` unless the expression is linear, in finite numbers."""
        repn = generate_standard_repn(expression, quadratic=False)
        if repn.nonlinear_expr is not None:
            part = str(repn.nonlinear_expr)
            raise InputError(
                f"it is not linear, because of {part[:80]}{'...' * (len(part) > 80)}; write a "
                "product, a maximum or a condition with a binary variable and linear constraints"
            )
        forms = map(self._of_variable, repn.linear_vars)
        parts = zip(map(_number, repn.linear_coefs), forms, strict=True)
        return combined([(_number(repn.constant), Form({}, 1)), *parts])

    def rows(self, constraints: Iterable[Any]) -> Iterator[Row]:
        """Those of the model itself, less the ones that only define what is spelt out."""
        for constraint in on_time(constraints, self._b.budget):
            sides = self.sides(*constraint.to_bounded_expression(evaluate_bounds=True))
            if constraint.equality:
                sides = [sides[0]._replace(is_equation=True)]
            yield from (row for row in sides if row.terms)

    def sides(self, lower: float | None, body: Any, upper: float | None) -> list[Row]:
        """A row for each bound."""
        terms, constant = self.form(body)
        bounds = ((1, upper), (-1, lower))
        return [
            Row({key: sign * c for key, c in terms.items()}, sign * (_number(bound) - constant))
            for sign, bound in bounds
            if bound is not None and sign * bound != inf
        ]

    def key(self, variable: Any) -> Key:
        """By component and index."""
        index = variable.index()
        index = () if index is None else index if isinstance(index, tuple) else (index,)
        return variable.parent_component().local_name, index

    def _of_variable(self, variable: Any) -> Form:
        if (form := self._forms.get(id(variable))) is None:
            key = self.key(variable)
            self.met[key] = variable
            form = self._definition(*key) if key[0] in self._spelt_out else Form({key: 1})
            self._forms[id(variable)] = form
        return form

    def _definition(self, name: str, index: tuple[int, ...]) -> Form:
        """In the numbers that `form` reads, so that the row which defines it cancels exactly."""
        p, i = self._b.parameters, index[0]
        if name == "Del":
            last = i, p.operations[i]
            work, transport = self._definition("RP", last), self._definition("RTTime", index)
            return Form({("T", last): 1, **work.terms, **transport.terms})
        if name in ("RP", "ROCost"):
            options = [(i, index[1], s, k) for s, k in p.choices[i, index[1]]]
            return Form({("Y", o): meant((p.P if name == "RP" else p.OCost)[o]) for o in options})
        field = "transport_time" if name == "RTTime" else "transport_cost"
        return Form({("MU", (i, s)): meant(getattr(p.route[i, s], field)) for s in p.units[i]})


def domain(variable: Any) -> Domain:
    """Of a Pyomo variable."""
    lower, upper = variable.bounds
    lower, upper = -inf if lower is None else meant(lower), inf if upper is None else meant(upper)
    return Domain(lower, upper, variable.is_integer())


def _number(value: Any) -> Exact:
    if isinstance(value, complex) or not isfinite(value):
        raise InputError(f"it has the number {value}, which is not finite")
    return meant(value)
