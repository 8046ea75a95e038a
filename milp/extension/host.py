"""The model that a user's function is given, and the watch on what the function does to it.

Its constraints and further objectives are built only when the function asks for them. So a limit on
`MU` needs no sequencing model, which a large shop could not have.
"""

import logging
import re
import warnings
from collections.abc import Coroutine, Generator, Iterable, Iterator
from contextlib import contextmanager
from io import StringIO
from typing import Any, Final

import pyomo.environ as pyo
from pyomo.common.log import LoggingIntercept
from pyomo.core.base.component import Component, ComponentData
from pyomo.core.expr import RelationalExpression, SumExpression

from ...core.shop import Shop
from ...problem.errors import DfjspWarning, InputError, suggestion
from ...problem.goals import Goal, Index
from ...problem.objectives import OBJECTIVES, require_due_dates
from .. import paper
from ..builder import Builder
from ..user_model import buildable, total
from .bounds_watch import BoundsWatch
from .rows import GOAL, MOMENTS, TOTAL_OF
from .source import Source, users_line

# The components that only one formulation has. `After` is in both.
SEQUENCING: Final = {
    **dict.fromkeys(("X", "TM", "positions", "placements"), "paper"),
    **dict.fromkeys(("Z", "pairs", "clashes", "First", "Next", "links"), "compact"),
}
# The objectives to which a cost can be added.
WITH_COSTS: Final = ("transport_cost", "production_cost", "pollution", "quality")
_TOTALS = {n: n for n in OBJECTIVES if n not in paper.OBJECTIVE_COMPONENTS} | TOTAL_OF
# A time may well be fixed beyond the first horizon.
_HARMLESS = re.compile(r"Setting Var '(T\[|Del\[|makespan').* outside the bounds")
_EQUATION = re.compile(r"eq([2-9]|1[0-6])[ab]?_\w+|After|meetings")


class Host:
    """Lends a builder's model to a function.

    Attributes:
        formulation: That of the model's constraints, once it has them.
        places: By `id`, the user's line for each component and each entry of a constraint list.
        before: By `id`, each part of the model itself, and how it was.
    """

    def __init__(self, b: Builder, shop: Shop, goal: Goal | None, formulation: str | None) -> None:
        self.b, self.shop, self.formulation = b, shop, formulation
        self.places: dict[int, str] = {}
        self.before: dict[int, tuple[Any, tuple[Any, ...]]] = {}
        self.own: dict[int, Any] = {}
        self._is_building, self.bounds = False, BoundsWatch()
        m = b.model
        m.instance, m.ideals = shop.instance, dict(goal.ideals) if isinstance(goal, Index) else {}
        # Each total is wrapped, so that what is added to it can be told from what was there.
        m.goal_value = pyo.Var(doc="stands for the goal, whose ideals are not known yet")
        inner = {name: self.outer(name).expr for name in WITH_COSTS} | {GOAL: m.goal_value}
        m.without_added_costs = pyo.Expression(list(inner), initialize=inner)
        m.goal = pyo.Objective(
            expr=0, sense=pyo.maximize if goal and goal.maximised else pyo.minimize
        )
        for name in inner:  # Within a sum, since `+=` would unwrap it.
            self.outer(name).expr = SumExpression([m.without_added_costs[name]])
        self._adopt(list(m.component_objects(descend_into=False)))

    def outer(self, name: str) -> Any:
        """The component to which a cost for an objective or for `GOAL` is added."""
        return self.b.model.component(paper.OBJECTIVE_COMPONENTS.get(name, name))

    def lend_to(self, source: Source) -> bool:
        """Call the function, and say whether it has read the horizon."""
        model, log = self.b.model, StringIO()
        attributes = set(vars(model))
        with (
            self._watched(),
            self.bounds.active(),
            LoggingIntercept(log, "pyomo", logging.WARNING),
        ):
            self._watch_times(self.own.values())
            returned = source(model)
        new = {
            f"model.{name}": thing for name, thing in vars(model).items() if name not in attributes
        }
        for what, thing in {"what it returns": returned, **new}.items():
            if _is_left_out(thing, model):
                raise InputError(
                    f"{source.name}: {what} is not part of the model, and would be ignored; "
                    "add a constraint as in model.cap = pyo.Constraint(expr=...)"
                )
        lines = (line for line in log.getvalue().splitlines() if not _HARMLESS.match(line))
        if said := " ".join(word for line in lines for word in line.split()):
            warnings.warn(f"{source.name}: Pyomo says: {said[:600]}", DfjspWarning, stacklevel=2)
        return self.bounds.has_seen_a_read

    @contextmanager
    def _watched(self) -> Iterator[None]:
        host, model = self, self.b.model

        class ConcreteModel(pyo.ConcreteModel):  # type: ignore[misc]
            def __getattr__(self, name: str) -> Any:
                if not host._is_building and host._provide(name):
                    return getattr(self, name)
                try:
                    return super().__getattr__(name)
                except AttributeError:
                    known = suggestion(name, [*self.component_map(), *_TOTALS])
                    hint = f"; {known}" if known.endswith("?") else ""
                    raise AttributeError(f"the model has no {name!r}{hint}") from None

            def add_component(self, name: str, component: Any) -> None:
                host._note_place(component)
                super().add_component(name, component)

            def del_component(self, which: Any) -> None:
                component = self.component(which)
                if id(component) in host.own or host._is_building:
                    raise InputError(
                        f"the model has its own {component.name!r}, which cannot be replaced or "
                        "removed; choose another name"
                    )
                super().del_component(which)

        object.__setattr__(model, "__class__", ConcreteModel)
        try:
            yield
        finally:
            object.__setattr__(model, "__class__", pyo.ConcreteModel)
            for component in model.component_objects(pyo.Constraint):
                vars(component).pop("add", None)

    def _note_place(self, component: Any) -> None:
        if self._is_building:
            return
        self.places[id(component)] = users_line()
        if isinstance(component, pyo.ConstraintList):
            add = component.add

            def add_and_note(expr: Any) -> Any:
                self.places[id(entry := add(expr))] = users_line()
                return entry

            component.add = add_and_note

    def _provide(self, name: str) -> bool:
        """Build the part of the model that has this name, if there is one."""
        m, is_sequencing = self.b.model, name in SEQUENCING or _EQUATION.fullmatch(name)
        if name not in _TOTALS and (self.formulation or not is_sequencing):
            return False
        known, self._is_building = set(m.component_map()), True
        has_seen_a_read = self.bounds.has_seen_a_read
        try:
            if name in _TOTALS:
                require_due_dates(self.shop.instance, [_TOTALS[name]])
                total(self.b, self.shop, _TOTALS[name])
            else:
                self.formulation = SEQUENCING.get(name, "paper")
                paper.constrain(self.b, buildable(self.formulation, self.shop))
        finally:
            self._is_building = False
        self._adopt(built := [part for key, part in m.component_map().items() if key not in known])
        self._watch_times(built)
        # Those reads were ours. But the equations show the horizon, and so do the stops within it.
        shows_it = name not in _TOTALS and (name not in SEQUENCING or self.shop.rule_book.stops)
        self.bounds.has_seen_a_read = has_seen_a_read or bool(shows_it)
        return m.component(name) is not None

    def _watch_times(self, components: Iterable[Any]) -> None:
        self.bounds.add(v for each in components if each.name in MOMENTS for v in each.values())

    def _adopt(self, components: list[Any]) -> None:
        for component in components:
            self.own[id(component)] = component
            if component.ctype in (pyo.Var, pyo.Constraint, pyo.Expression, pyo.Objective):
                self.before.update((id(part), (part, state(part))) for part in component.values())


def _is_left_out(thing: Any, model: Any, depth: int = 3) -> bool:
    """Whether it is, or holds, a constraint that the model lacks, or a generator of some."""
    if isinstance(thing, list | tuple | set | dict):
        parts = thing.values() if isinstance(thing, dict) else thing
        return depth > 0 and any(_is_left_out(part, model, depth - 1) for part in parts)
    if isinstance(thing, Component | ComponentData):
        return thing.model() is not model
    return isinstance(thing, RelationalExpression | Generator | Coroutine)


def state(part: Any) -> tuple[Any, ...]:
    """What a function could change about one variable, constraint, expression or objective."""
    if part.ctype is pyo.Var:
        return part.domain, part.fixed, *part.bounds
    return part.expr, part.active, part.parent_component(), getattr(part, "sense", None)
