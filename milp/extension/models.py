"""The MILPs of an extended problem. They drop no option, break no symmetry and allow any wait."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from math import inf
from typing import NamedTuple

import pyomo.environ as pyo

from ...core.budget import Budget
from ...core.parameters import Parameters, Placed
from ...problem.numbers import Exact
from .. import additions, paper, shop_rules
from ..builder import Builder, Formulation
from ..scaling import MAX_TICKS
from ..user_model import frame, total
from .extension import Extension
from .horizon import can_delay
from .programme import Programme
from .reader import DERIVED, Reader, domain
from .rows import (
    MOMENTS,
    TOTAL_OF,
    Constraints,
    Domain,
    Form,
    Key,
    Row,
    Terms,
    at_most,
    combined,
    kinds,
)

# (6) follows from (5), and the other has a big-M, which needs a horizon.
_NOT_RELAXED = ("eq6_machine_of_unit", "on_time_or_late")
# A horizon of too many ticks is cut into this many parts, which leaves room for long waits.
_UNITS = 2**12


class Model(NamedTuple):
    """The model's own rows, and the user's.

    Attributes:
        totals: The objectives that were asked for, without the user's costs.
        start: The binaries of a known schedule.
    """

    rows: Sequence[Row]
    domains: Mapping[Key, Domain]
    constraints: Constraints
    totals: Mapping[str, Form]
    parameters: Parameters
    unit: Exact
    start: Terms | None = None

    def form(self, factors: Mapping[str, Exact]) -> Form:
        """The sum of factor * objective, with the user's costs."""
        parts = [(f, self.totals[name]) for name, f in factors.items() if name in self.totals]
        return combined([*parts, (1, self.constraints.cost(factors))])

    def programme(self, rows: Iterable[Row]) -> Programme:
        """With these rows beside the model's own."""
        return Programme([*self.rows, *rows], self.domains, self.unit)


def relaxed(extension: Extension, objectives: Iterable[str], budget: Budget) -> Model:
    """Machines can do any amount of work at once. With no big-M, it needs no horizon."""
    shop, constraints = extension.shop, extension.constraints
    b = frame(shop, [shop.own_horizon] * len(shop.instance.orders), budget)
    paper.constrain(b, None)
    totals, reader = _totals(b, extension, constraints, objectives), Reader(b, DERIVED)
    families = b.model.component_objects(pyo.Constraint)
    kept = (row for each in families if each.name not in _NOT_RELAXED for row in each.values())
    rows = list(reader.rows(kept))
    starts = {("T", o): Domain(domain(start).lower, inf, False) for o, start in b.model.T.items()}
    domains = {**constraints.variables, **starts}
    return Model(rows, domains, constraints, totals, b.parameters, _unit(extension))


def untimed(model: Model, forms: Iterable[Form | Row]) -> Model:
    """Without times, unless these, the user's rows and costs, or a deadline depend on one."""
    if model.constraints.are_timed or model.parameters.deadline or kinds(forms) & MOMENTS:
        return model
    return model._replace(rows=[row for row in model.rows if not kinds([row]) & MOMENTS])


def whole(
    extension: Extension,
    objectives: Iterable[str],
    formulation: Formulation,
    ends: Sequence[Exact],
    known: Terms | None,
    budget: Budget,
) -> Model:
    """All schedules in which each order is done by its entry of `ends`."""
    constraints, b = extension.until(max(ends)), frame(extension.shop, ends, budget)
    paper.constrain(b, formulation)
    if can_delay(constraints):
        additions.exact_times(b)
    m, totals, reader = b.model, _totals(b, extension, constraints, objectives), Reader(b)
    rows = list(reader.rows(m.component_data_objects(pyo.Constraint)))
    for (i, last), end in zip(b.parameters.operations.items(), ends, strict=True):
        rows.append(at_most(reader.form(m.T[i, last] + m.RP[i, last]), end))
    domains = {**constraints.variables, **{key: domain(v) for key, v in reader.met.items()}}
    start = None
    if known is not None:
        chosen = (key[1] for key in known if key[0] == "Y")
        steps = [Placed(*option, known["T", option[:2]]) for option in chosen]  # type: ignore[call-arg]
        steps.sort(key=lambda step: step.start)
        binaries = *formulation.chosen(m, b.parameters, steps), *shop_rules.stops_passed(b, steps)
        start = {**dict.fromkeys(map(reader.key, binaries), 1), **known}
    return Model(rows, domains, constraints, totals, b.parameters, _unit(extension), start)


def _totals(
    b: Builder, extension: Extension, constraints: Constraints, objectives: Iterable[str]
) -> dict[str, Form]:
    """Build these objectives, and those that the user's rows and costs have."""
    used = kinds([*constraints.rows, *constraints.costs.values()])
    names = dict.fromkeys([*objectives, *(TOTAL_OF[name] for name in sorted(used & {*TOTAL_OF}))])
    reader = Reader(b, DERIVED)
    return {name: reader.form(total(b, extension.shop, name)) for name in names}


def _unit(extension: Extension) -> Exact:
    """A tick, unless even the plain problem has too many of them for a solver."""
    shop = extension.shop
    return shop.tick if shop.horizon <= MAX_TICKS else Fraction(shop.own_horizon, _UNITS)
