"""Goals: the ways to turn the objectives into one thing to optimise."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Final, NamedTuple

from .errors import InputError, suggestion
from .instance import Instance
from .numbers import Exact, Number, exact, non_negative, plain
from .objectives import (
    OBJECTIVES,
    PAPER_OBJECTIVES,
    SEPARABLE_OBJECTIVES,
    Objectives,
    adds_up,
    best_total,
    known_objective,
    sense,
    worst_total,
)


class ByObjective(dict[str, Number]):
    """A read-only, hashable mapping from objective names to non-negative numbers."""

    def __init__(self, numbers: Mapping[str, Number] | None = None, place: str = "") -> None:
        if not isinstance(numbers, Mapping | None):
            raise InputError(f"{place} must map objective names to numbers, not be {numbers!r}")
        super().__init__(
            (known_objective(name, place), non_negative(number, f"{place}: {name}"))
            for name, number in (numbers or {}).items()
        )

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[type, tuple[dict[str, Number]]]:
        return ByObjective, (dict(self),)

    def _refuse(self, *args: object, **kwargs: object) -> None:
        raise TypeError("a goal cannot be changed; make a new one")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse  # type: ignore[assignment]


PAPER_WEIGHTS: Final = ByObjective(
    dict(zip(PAPER_OBJECTIVES, (0.44, 0.27, 0.02, 0.09, 0.18), strict=True))
)


class Linear(NamedTuple):
    """A function to minimise: `offset` + the sum of factor * objective, in exact numbers."""

    factors: Mapping[str, Exact]
    offset: Exact = 0

    def at(self, objectives: Objectives) -> Exact:
        """The function's value for a schedule's totals."""
        return self.offset + sum(f * exact(objectives[name]) for name, f in self.factors.items())


class _Scored:
    """What all goals share."""

    @property
    def maximised(self) -> bool:
        """Whether a larger value is better. Only so for quality as the (last) objective."""
        return False

    def linear(self, instance: Instance) -> Linear:
        """The goal's value as a function to minimise, so negated where it is maximised."""
        raise NotImplementedError

    def value(self, instance: Instance, objectives: Objectives, added: Exact = 0) -> Number:
        """The goal's value for a schedule with these totals, made worse by an `added` cost."""
        minimised = self.linear(instance).at(objectives) + added
        return plain(-minimised if self.maximised else minimised)


@dataclass(frozen=True, init=False)
class Index(_Scored):
    """Eq. 27: the sum of weight * shortfall from the ideal / ideal.

    Args:
        weights: By objective, used as given; unnamed ones are 0. Default: the paper's.
        ideals: Replace the computed ideals, one by one.

    Examples:
        >>> goal = dfjsp.Index({"delivery_time": 0.7, "quality": 0.3}, ideals={"delivery_time": 44})
    """

    weights: Mapping[str, Number]
    ideals: Mapping[str, Number]

    def __init__(
        self,
        weights: Mapping[str, Number] | None = None,
        ideals: Mapping[str, Number] | None = None,
    ) -> None:
        object.__setattr__(self, "weights", _weights(weights))
        object.__setattr__(self, "ideals", ByObjective(ideals, "ideals"))

    def linear(self, instance: Instance) -> Linear:
        """The index. A weighted objective's ideal that takes a solve must be among `ideals`."""
        factors: dict[str, Exact] = {}
        offset: Exact = 0
        for name, weight in self.weights.items():
            if weight:
                ideal = self._ideal(instance, name)
                has_worst = name in SEPARABLE_OBJECTIVES
                fallback = worst_total(instance, name) if has_worst and not ideal else 1
                factors[name] = sense(name) * Fraction(exact(weight)) / (ideal or fallback or 1)
                offset -= factors[name] * ideal
        return Linear(factors, offset)

    def _ideal(self, instance: Instance, name: str) -> Exact:
        if name in self.ideals:
            return exact(self.ideals[name])
        if not adds_up(instance, name):
            raise InputError(
                f"ideals: the index needs the ideal of {name}, which takes a solve; "
                "pass ideals=result.ideals"
            )
        return best_total(instance, name)


@dataclass(frozen=True, init=False)
class Weighted(_Scored):
    """The sum of weight * objective, quality subtracted. Default weights: the paper's.

    Examples:
        >>> goal = dfjsp.Weighted({"delivery_time": 1, "pollution": 5})
    """

    weights: Mapping[str, Number]

    def __init__(self, weights: Mapping[str, Number] | None = None) -> None:
        object.__setattr__(self, "weights", _weights(weights))

    def linear(self, instance: Instance) -> Linear:
        """The weighted sum."""
        return Linear({name: sense(name) * exact(w) for name, w in self.weights.items() if w})


@dataclass(frozen=True)
class Single(_Scored):
    """One objective alone. Its name serves as well wherever a goal is taken.

    Examples:
        >>> goal = dfjsp.Single("makespan")
    """

    objective: str

    def __post_init__(self) -> None:
        known_objective(self.objective)

    @property
    def maximised(self) -> bool:
        """Whether the objective is quality."""
        return sense(self.objective) < 0

    def linear(self, instance: Instance) -> Linear:
        """The objective, negated if it is quality."""
        return Linear({self.objective: sense(self.objective)})


@dataclass(frozen=True, init=False)
class Lexicographic(_Scored):
    """Objectives one after another. The goal's value is the last one's.

    Args:
        objectives: Most important first.
        loss: By objective, how much of its optimum later stages may give up, in its own unit.
        relative_loss: The same as a share of its optimum: 0.05 is 5%. The two add up.

    Examples:
        >>> goal = dfjsp.Lexicographic("pollution", "delivery_time", loss={"pollution": 2})
    """

    objectives: tuple[str, ...]
    loss: Mapping[str, Number]
    relative_loss: Mapping[str, Number]

    def __init__(
        self,
        *objectives: str,
        loss: Mapping[str, Number] | None = None,
        relative_loss: Mapping[str, Number] | None = None,
    ) -> None:
        if not objectives:
            raise InputError("lexicographic: list at least one objective")
        for position, name in enumerate(objectives):
            if known_objective(name, "lexicographic") in objectives[:position]:
                raise InputError(f"lexicographic: {name} is listed twice")
        object.__setattr__(self, "objectives", objectives)
        object.__setattr__(self, "loss", ByObjective(loss, "loss"))
        object.__setattr__(self, "relative_loss", ByObjective(relative_loss, "relative_loss"))
        for name in (*self.loss, *self.relative_loss):
            if name not in objectives[:-1]:
                raise InputError(f"loss: {name} is not a stage that another stage follows")

    @property
    def maximised(self) -> bool:
        """Whether the last objective is quality."""
        return Single(self.objectives[-1]).maximised

    def linear(self, instance: Instance) -> Linear:
        """The last objective, negated if it is quality."""
        return Single(self.objectives[-1]).linear(instance)

    def allowed_loss(self, objective: str, optimum: Number) -> Exact:
        """How far later stages may move `objective` from its optimum."""
        share = exact(self.relative_loss.get(objective, 0))
        return exact(self.loss.get(objective, 0)) + share * exact(abs(optimum))


Goal = Index | Weighted | Single | Lexicographic


def with_ideals(goal: Goal, ideals: Mapping[str, Number] | None) -> Goal:
    """The goal in the form in which `goal.value(instance, objectives)` needs no solve."""
    return Index(goal.weights, ideals) if isinstance(goal, Index) else goal


def as_goal(goal: Goal | str) -> Goal:
    """A goal, or the one that `index`, `weighted` or an objective's name stands for."""
    if isinstance(goal, Goal):
        return goal
    names = ("index", "weighted", *OBJECTIVES)
    if not isinstance(goal, str) or goal not in names:
        raise InputError(f"goal: unknown objective {goal!r}; {suggestion(goal, names)}")
    return Index() if goal == "index" else Weighted() if goal == "weighted" else Single(goal)


def ideals_to_solve(instance: Instance, goal: Index, extended: bool = False) -> list[str]:
    """The objectives whose ideals the index needs, is not given, and cannot just add up.

    None adds up in a problem that is `extended` by a user's constraints.
    """
    needed = (name for name in goal_objectives(goal) if name not in goal.ideals)
    return [name for name in needed if extended or not adds_up(instance, name)]


def goal_objectives(goal: Goal) -> tuple[str, ...]:
    """The objectives that matter to a goal, in the order of `OBJECTIVES`."""
    if isinstance(goal, Index | Weighted):
        return tuple(name for name in OBJECTIVES if goal.weights.get(name))
    named = goal.objectives if isinstance(goal, Lexicographic) else (goal.objective,)
    return tuple(name for name in OBJECTIVES if name in named)


def goal_text(goal: Goal) -> str:
    """A goal in a few words."""
    if isinstance(goal, Lexicographic):
        return " then ".join(goal.objectives)
    if isinstance(goal, Single):
        return goal.objective
    return "index" if isinstance(goal, Index) else "weighted sum"


def _weights(weights: Mapping[str, Number] | None) -> ByObjective:
    checked = PAPER_WEIGHTS if weights is None else ByObjective(weights, "weights")
    if not any(checked.values()):
        raise InputError("weights: all are 0; at least one must be positive")
    return checked
