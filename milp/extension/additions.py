"""What a user's function has added to its model, as `Constraints`, or why that cannot be solved."""

from fractions import Fraction
from math import ceil, floor, isinf
from operator import is_
from typing import Any

import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn

from ...problem.errors import InputError, located
from ...problem.goals import Goal
from ...problem.objectives import sense
from ..paper import OBJECTIVE_COMPONENTS
from .host import SEQUENCING, WITH_COSTS, Host, state
from .reader import DERIVED, Reader, domain
from .rows import (
    CHOICES,
    GOAL,
    MAXIMA,
    MOMENTS,
    OWN,
    Constraints,
    Domain,
    Form,
    Key,
    Row,
    kinds,
    most,
    variables_in,
)

_STAND_IN: Key = ("goal_value", ())
_LINEAR_KINDS = {"Var", "Constraint", "Expression", "Param", "Set", "RangeSet", "SetOf", "Block"}
_LINEAR_KINDS |= {"Suffix", "BuildAction", "BuildCheck"}
_SHORT = 4
# Beside a big-M, a short lag must not count as rounding.
_LAST_BITS = Fraction(1, 2**50)


class _Additions(Reader):
    def __init__(self, host: Host) -> None:
        super().__init__(host.b, DERIVED)
        self._host = host

    def key(self, variable: Any) -> Key:
        if id(variable) in self._host.before:
            return super().key(variable)
        if variable.model() is not self._host.b.model:
            raise InputError("it has a variable that is not part of the model that was given")
        return OWN, (variable.name,)


def read(host: Host, goal: Goal | None) -> Constraints:
    """What has been added to a host's model. Without a goal, `model.goal` does not count."""
    try:
        return _read(host, goal)
    except InputError:
        raise
    except ValueError as error:  # Pyomo finds a bound such as nan only when it is read.
        raise InputError(f"extend: {error}") from error


def _read(host: Host, goal: Goal | None) -> Constraints:
    model, reader = host.b.model, _Additions(host)
    for component in model.component_objects(active=True):
        if id(component) not in host.own and component.ctype.__name__ not in _LINEAR_KINDS:
            _refuse_kind(component, _place(host, component))
    _bounds_to_constraints(host)
    names = (*WITH_COSTS, *([GOAL] if goal else []))
    costs = {name: _added_cost(host, name, reader, goal) for name in names}
    costs = {name: cost for name, cost in costs.items() if cost.terms or cost.constant}
    rows = []
    for constraint in model.component_data_objects(pyo.Constraint, active=True):
        if id(constraint) not in host.before:
            rows += _users_rows(constraint, _place(host, constraint), reader)
    open_kinds = kinds([*rows, *costs.values()]) - {*CHOICES, *MAXIMA, "T", OWN}
    links: tuple[Row, ...] = ()
    if open_kinds:
        own = (part for part, _ in host.before.values() if part.ctype is pyo.Constraint)
        sequencing = {*SEQUENCING, "After"}
        links = tuple(row.forgiving() for row in reader.rows(own) if kinds([row]) & sequencing)
    used = variables_in([*rows, *costs.values(), *links])
    variables = {
        key: _open_domain(reader.met[key], _place(host, reader.met[key]))
        for key in used
        if key[0] not in {*CHOICES, *MAXIMA, "T"}
    }
    for name, cost in costs.items():
        _refuse_gain(name, cost, variables)
    return Constraints(tuple(rows), costs, variables, links, host.formulation if links else None)


def _place(host: Host, part: Any) -> str:
    """The line that added the part, or the list or block that it is in."""
    while part is not None:
        if place := host.places.get(id(part)) or host.places.get(id(part.parent_component())):
            return place
        part = part.parent_block()
    return ""


def _refuse_kind(component: Any, place: str) -> None:
    advice = "write it with linear constraints"
    if component.ctype is pyo.Objective:
        advice = "the goal is an argument, and model.goal.expr += ... adds a cost to it"
    with located(place):
        raise InputError(f"{component.name} is a Pyomo {component.ctype.__name__}; {advice}")


def _bounds_to_constraints(host: Host) -> None:
    """Put the model's own variables back as they were, and say the same with constraints."""
    open_to_costs = {id(host.outer(name)) for name in (*WITH_COSTS, GOAL)}
    changes = {}
    for part, before in host.before.values():
        now = state(part)
        if part.ctype is pyo.Var and now[0] is before[0]:
            was_set = id(part) in host.bounds.written
            if was_set or now[1:] != before[1:]:
                changes.update(_changed_bounds(part, was_set, *before[2:]))
        elif not all(map(is_, now[1:], before[1:])) or (
            now[0] is not before[0] and id(part) not in open_to_costs
        ):
            takers = ", ".join(OBJECTIVE_COMPONENTS[name] for name in WITH_COSTS)
            raise InputError(
                f"the function has changed the model's own {part.name}. It may add variables and "
                f"constraints, fix and bound variables, and add a cost to goal, {takers}"
            )
    if changes:
        host.b.model.add_component("fixed_or_bounded", pyo.Constraint(list(changes), rule=changes))


def _changed_bounds(
    variable: Any, was_set: bool, lower: float | None, upper: float | None
) -> dict[Any, Any]:
    """An upper bound that `was_set` counts even if it happens to equal that of the horizon."""
    least, most = variable.bounds
    least, most = None if least == lower else least, None if most == upper and not was_set else most
    if variable.fixed:
        if (value := pyo.value(variable, exception=False)) is None:
            raise InputError(f"{variable.name} is fixed, but has no value")
        least = value if least is None else max(least, value)
        most = value if most is None else min(most, value)
    variable.unfix()
    variable.bounds = lower, upper
    sides = {"lower": (least, variable, None), "upper": (None, variable, most)}
    return {(variable.name, side): row for side, row in sides.items() if row[0] is not row[2]}


def _users_rows(constraint: Any, place: str, reader: Reader) -> list[Row]:
    name = constraint.name
    if constraint.parent_component().name == "fixed_or_bounded":
        name = f"on {constraint.index()[0]}"
    with located(f"{place}: " * bool(place) + f"constraint {name}"):
        try:
            rows = reader.sides(*constraint.to_bounded_expression(evaluate_bounds=True))
        except InputError:
            raise
        except Exception as error:  # Such as a parameter with no value, or a division by 0.
            raise InputError(" ".join(str(error).split())) from error
        for row in rows:
            _refuse_loose_terms(row.terms, reader)
    is_short = rows and len(generate_standard_repn(constraint.body).linear_vars) <= _SHORT
    text = " ".join(str(constraint.expr).split()) if is_short else ""
    rows = [
        row.forgiving(_LAST_BITS) if kinds([row]) & MOMENTS else row.forgiving() for row in rows
    ]
    return [row._replace(name=name, place=place, text=text) for row in rows]


def _refuse_loose_terms(terms: Any, reader: Reader) -> None:
    if _STAND_IN in terms:
        raise InputError("it has the goal in it; limit an objective such as eq1d_pollution instead")
    for key, coefficient in terms.items():
        if key[0] in MAXIMA and coefficient < 0:
            raise InputError(
                f"{reader.met[key].name} can only be limited from above, since the model does not "
                "keep it from being too large; use T or Del to make an order wait"
            )


def _added_cost(host: Host, name: str, reader: Reader, goal: Goal | None) -> Form:
    outer, inner = host.outer(name), host.b.model.without_added_costs[name]
    total, inner.expr = inner.expr, host.b.model.goal_value
    with located(f"model.{outer.name}"):
        try:
            terms, constant = reader.form(outer.expr)
        except RecursionError:
            raise InputError("it has itself in it; add a cost to it with .expr += ...") from None
        inner.expr = total
        if terms.get(_STAND_IN) != 1:
            raise InputError("it cannot be replaced or scaled; add a cost to it with .expr += ...")
        sign = (-1 if goal.maximised else 1) if goal and name == GOAL else sense(name)
        cost = Form({k: sign * c for k, c in terms.items() if k != _STAND_IN}, sign * constant)
        _refuse_loose_terms(cost.terms, reader)
    return cost


def _open_domain(variable: Any, place: str) -> Domain:
    with located(place):
        if not (variable.is_integer() or variable.is_continuous()):
            raise InputError(f"{variable.name} must be binary, integer or real between two bounds")
        lower, upper, is_integer = domain(variable)
        if is_integer:
            lower, upper = (
                lower if isinf(lower) else ceil(lower),
                upper if isinf(upper) else floor(upper),
            )
        if lower > upper:
            raise InputError(f"{variable.name} has no value within its bounds")
        return Domain(lower, upper, is_integer)


def _refuse_gain(name: str, cost: Form, variables: dict[Key, Domain]) -> None:
    """Only then is the problem without the user's function a bound on the one with it."""
    if most({key: -c for key, c in cost.terms.items()}, variables) > cost.constant:
        raise InputError(
            f"model.{OBJECTIVE_COMPONENTS.get(name, name)}: what is added must be a cost, but the "
            "bounds of its variables let it make the total better; give them a lower bound of 0, "
            "and write a bonus as a cost of missing it"
        )
