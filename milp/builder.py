"""A Pyomo model under construction, and what makes a formulation."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from math import inf
from typing import Any, NamedTuple, TypeAlias

from pyomo.core import ConcreteModel, Constraint, Set, quicksum

from ..core.budget import Budget, on_time
from ..core.parameters import Pair, Parameters, Placed
from ..core.shop import Shop
from ..problem.numbers import Number

# Pyomo has no type annotations.
Model: TypeAlias = Any
Relation: TypeAlias = Any
Variable: TypeAlias = Any
Rule: TypeAlias = Callable[..., Relation]


@dataclass(frozen=True)
class Builder:
    """Adds sets and constraints to `model`, and raises `OutOfTime` when the budget ends."""

    model: Model
    parameters: Parameters
    budget: Budget

    @classmethod
    def start(cls, name: str, parameters: Parameters, budget: Budget | None = None) -> "Builder":
        """A builder with an empty model."""
        return cls(ConcreteModel(name), parameters, budget or Budget(inf))

    def index(self, members: Iterable[object], dimensions: int, doc: str) -> Any:
        """An ordered set of integers or tuples of them."""
        return Set(initialize=list(on_time(members, self.budget)), dimen=dimensions, doc=doc)

    def for_all(self, index: Iterable[Any], tag: str = "") -> Callable[[Rule], None]:
        """Decorate a rule to add its constraints, under the rule's name and with its docstring."""

        def add(rule: Rule) -> None:
            # Pyomo would log an exception that came from within a rule, so the loop is ours.
            family = Constraint(index if isinstance(index, Set) else list(index), doc=rule.__doc__)
            self.model.add_component(rule.__name__ + tag, family)
            for key in on_time(family.index_set(), self.budget):
                family[key] = rule(*key) if isinstance(key, tuple) else rule(key)

        return add

    def at_unit(self, i: int, by_route: Mapping[Pair, Number]) -> Relation:
        """The value of the route that order i takes. One that is left out counts as 0."""
        values = {s: by_route.get((i, s), 0) for s in self.parameters.units[i]}
        if len(distinct := set(values.values())) == 1:
            return distinct.pop()
        return quicksum(value * self.model.MU[i, s] for s, value in values.items())


class Formulation(NamedTuple):
    """One way to keep operations on a machine apart.

    Attributes:
        sequence: Adds the variables and constraints that do so.
        chosen: Those of its binaries that are 1 for a plan.
        rows: About how many constraints it adds for a shop.
        breaks_symmetry: Whether a search may open identical units in turn.
    """

    name: str
    sequence: Callable[[Builder], None]
    chosen: Callable[[Model, Parameters, list[Placed]], Iterator[Variable]]
    rows: Callable[[Shop], int]
    breaks_symmetry: bool
