"""The goal and the GA's parameters, from the command line's options."""

from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from ...problem.errors import InputError, suggestion
from ...problem.goals import Goal, Index, Lexicographic, Single, Weighted, as_goal
from ...problem.instance import Instance
from ...problem.numbers import Number, exact, non_negative, plain
from ...problem.objectives import OBJECTIVES, PAPER_OBJECTIVES
from .console import note
from .remarks import is_benchmark_json

if TYPE_CHECKING:
    from ...heuristic import GASettings


# These can hold all five objectives. The literature's formats hold times alone.
_OWN_FORMATS = ("json", "csv", "tsv", "xlsx")


class GoalOptions(NamedTuple):
    """The options that describe a goal."""

    objective: str | None = None
    weights: str | None = None
    ideals: str | None = None
    lexicographic: str | None = None
    loss: str | None = None

    def goal(self) -> Goal:
        """The goal that they describe. An option that the goal would ignore is an error."""
        objective, weights, ideals, lexicographic, loss = self
        if lexicographic is not None:
            _refuse("--lexicographic", objective=objective, weights=weights, ideals=ideals)
            return _lexicographic(names(lexicographic), loss)
        if loss is not None:
            raise InputError("--loss needs --lexicographic")
        goal = as_goal("index" if objective is None else objective.strip())
        if isinstance(goal, Index):
            return Index(_numbers(weights, "--weights"), _numbers(ideals, "--ideals"))
        _refuse(f"--objective {objective}", ideals=ideals)
        if isinstance(goal, Weighted):
            return Weighted(_numbers(weights, "--weights"))
        _refuse(f"--objective {objective}", weights=weights)
        return goal

    def goal_for(self, instance: Instance, source: str, format: str | None) -> Goal:
        """The goal that they describe, or the instance's default if none is given."""
        return _default_goal(instance, source, format) if self == GoalOptions() else self.goal()


def make_ga(text: str | None) -> "GASettings | None":
    """The parameters that `--ga` sets, if it is given."""
    from ...heuristic import GASettings

    numbers: dict[str, Any] | None = _numbers(text, "--ga")
    if numbers is None:
        return None
    known = [field.name for field in fields(GASettings)]
    for name in numbers.keys() - known:
        raise InputError(f"--ga: unknown parameter {name!r}; {suggestion(name, known)}")
    return GASettings(**numbers)


def names(text: str) -> list[str]:
    """The items of a comma-separated option."""
    return [item.strip() for item in text.split(",") if item.strip()]


def _refuse(chosen: str, **others: str | None) -> None:
    for option, value in others.items():
        if value is not None:
            raise InputError(f"--{option} has no meaning with {chosen}; leave one of them out")


def _lexicographic(objectives: list[str], loss: str | None) -> Lexicographic:
    absolute, relative = {}, {}
    for name, text in _pairs(loss or "", "--loss").items():
        number = _number(text.removesuffix("%"), f"--loss: {name}")
        if text.endswith("%"):
            relative[name] = plain(exact(number) * exact(0.01))
        else:
            absolute[name] = number
    return Lexicographic(*objectives, loss=absolute, relative_loss=relative)


def _numbers(text: str | None, option: str) -> dict[str, Number] | None:
    if text is None:
        return None
    return {name: _number(item, f"{option}: {name}") for name, item in _pairs(text, option).items()}


def _pairs(text: str, option: str) -> dict[str, str]:
    pairs = {}
    for item in names(text):
        name, equals, value = map(str.strip, item.partition("="))
        if not equals:
            raise InputError(
                f"{option}: {item!r} is not NAME=NUMBER, as in delivery_time=0.7,quality=0.3"
            )
        if name in pairs:
            raise InputError(f"{option}: {name} is given twice")
        pairs[name] = value
    return pairs


def _number(text: str, place: str) -> Number:
    try:
        number = int(text) if text.isdecimal() else float(text)
    except ValueError:
        raise InputError(f"{place} must be a number, not {text!r}") from None
    return non_negative(number, place)


def _default_goal(instance: Instance, source: str, format: str | None) -> Goal:
    """The index, but makespan for a benchmark file, because its published optima are makespans."""
    if any(order.due is not None for order in instance.orders):
        note(f"{source} has due dates, which the default goal ignores; try --objective tardiness.")
    if any(OBJECTIVES[name].magnitudes(instance).largest for name in PAPER_OBJECTIVES[1:]):
        return Index()
    named = format or Path(source).suffix[1:].partition("#")[0]
    if named.lower() in _OWN_FORMATS and not is_benchmark_json(source):
        note(
            f"{source} has times only, so the goal, the index, measures delivery_time alone; "
            "--objective makespan is the other choice."
        )
        return Index()
    note(f"{source} has times only, so the goal is makespan; --objective chooses another.")
    return Single("makespan")
