"""What a solve returns."""

from collections.abc import Mapping
from typing import Any, Literal

from msgspec import Struct

from .checker import Delivery, due_dates_table
from .display import Cell, Summary, Table, cell_text, html, short_repr, summarise
from .goals import Goal, goal_text
from .numbers import Number
from .objectives import Objectives, totals_table
from .schedule import Schedule
from .shop_rules import Pause

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
Way = Literal["limits", "relaxation", "cases", "model"]
_WAYS = {
    "limits": "kept as limits",
    "relaxation": "checked after a solve without them",
    "cases": "kept as limits case by case",
    "model": "solved in the extended model",
}


class Stage(Struct, frozen=True):
    """One stage of a lexicographic goal, as it stood when that stage ended."""

    objective: str
    status: Status
    value: Number
    bound: Number | None


class Generation(Struct, frozen=True):
    """One generation of a genetic algorithm, in the goal's values. Generation 0 is random."""

    generation: int
    top: float
    best: float
    mean: float


class Change(Struct, frozen=True):
    """A row of the comparison with a baseline. Changes are signed, and relative to the baseline."""

    objective: str
    baseline: Number
    optimised: Number
    change: Number
    relative_change: float | None


class Extended(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """How a user's own constraints were solved for.

    Attributes:
        function: The name of the function that added them.
        constraints: How many it added.
        way: `limits` if the methods kept them as limits, and `relaxation` if the problem was solved
            without them. `cases` if each value of the user's variables gave a problem with limits,
            and `model` if it took the extended MILP. Of several solves, the hardest counts.
        added: What the function's addition to `model.goal` makes up of the value.
        variables: The values of the user's own variables.
        note: Why more time would not give a proof, if so.
    """

    function: str
    constraints: int
    way: Way
    added: Number = 0
    variables: Mapping[str, Number] = {}
    note: str = ""

    def __str__(self) -> str:
        count = f"{self.constraints:,} constraint{'s' * (self.constraints != 1)}"
        added = f" They add {cell_text(self.added)} to the value." if self.added else ""
        return f"With {count} from {self.function}, {_WAYS[self.way]}.{added}"


class Certified(Struct, frozen=True):
    """What the certificate in `file` proves. Its bound may be weaker than the solver's."""

    file: str
    bound: Number
    gap: float
    optimal: bool

    def __str__(self) -> str:
        if self.optimal:
            return f"Certified optimal in {self.file}."
        gap = f"{100 * self.gap:.3g}%"
        return f"Certified in {self.file}: bound {cell_text(self.bound)}, gap {gap}."


class Progress(Struct, frozen=True):
    """How a running solve stands. Its numbers are not yet checked.

    Attributes:
        phase: What is being optimised: `delivery_time ideal`, `index`, an objective, ...
        seconds: Since the call began.
    """

    phase: str
    seconds: float
    value: Number
    bound: Number | None
    gap: float | None


class Result(Struct, frozen=True, kw_only=True):
    """A checked schedule and what is proven about it.

    Only deadlines and a user's own constraints can leave a result without a schedule. Its `value`
    and `objectives` are then None too, and `message` says why.

    Attributes:
        method: The method that ran. `dispatch` if the dispatching rule alone made the schedule,
            and `portfolio` or `assignment` for what `auto` has for a makespan or a workload.
        status: `optimal` only when proven, else `feasible`. With no schedule, `infeasible` if it is
            proven that there is none, else `unknown`.
        value: The goal's value for the schedule.
        bound: No schedule is better than this. None for a heuristic.
        gap: The distance from value to bound over the larger of the two. None for a heuristic.
        ideals: The ideals behind an index, else None.
        ideals_proven: False when a lower bound stands in for an ideal.
        stages: Those of a lexicographic goal.
        history: The generations of a genetic algorithm.
        baseline: The comparison with a current plan, if one was given.
        interrupted: Whether Ctrl-C ended the solve.
        message: Why there is no schedule.
        clashing: If `infeasible`, a few orders whose deadlines cannot all be met.
        pauses: The schedule's set-ups, and the downtime until its last delivery.
        extended: How the constraints of `extend` were solved for, if there are any.
        certified: What the certificate proves, if one was written.

    Examples:
        >>> dfjsp.solve(dfjsp.read("figure3")).status
        'optimal'
    """

    instance: str
    method: str
    status: Status
    value: Number | None
    bound: Number | None
    gap: float | None
    seconds: float
    objectives: Objectives | None
    ideals: Mapping[str, Number] | None
    ideals_proven: bool
    goal: Goal
    seed: int
    settings: Mapping[str, Any]
    versions: Mapping[str, str]
    schedule: Schedule | None
    deliveries: tuple[Delivery, ...]
    stages: tuple[Stage, ...] = ()
    history: tuple[Generation, ...] = ()
    baseline: tuple[Change, ...] = ()
    interrupted: bool = False
    message: str = ""
    clashing: tuple[str, ...] = ()
    pauses: tuple[Pause, ...] = ()
    extended: Extended | None = None
    certified: Certified | None = None

    __repr__, _repr_html_ = short_repr, html

    def _summary(self) -> Summary:
        figures: dict[str, Cell] = {
            "status": self.status,
            goal_text(self.goal): self.value,
            "bound": self.bound,
            "gap": None if self.gap is None else f"{100 * self.gap:.3g}%",
            "method": self.method,
            "seconds": round(self.seconds, 3),
        }
        if self.schedule is None or self.objectives is None:
            return Summary("Result", self.instance, figures, self.message)
        ideal = "ideal" if self.ideals_proven else "ideal or its bound"
        extra = {ideal: self.ideals, "weight": getattr(self.goal, "weights", None)}
        stages = [(s.objective, s.status, s.value, s.bound) for s in self.stages]
        tables = (
            totals_table(self.objectives, extra),
            Table("Stages", ("objective", "status", "value", "bound"), stages),
            _baseline(self),
            due_dates_table(self.deliveries),
            variables_table(self.extended.variables if self.extended else {}),
            *summarise(self.schedule).tables,
        )
        statement = f"{_what_is_proven(self)} {self.extended or self.certified or ''}".rstrip()
        return Summary("Result", self.instance, figures, statement, tables)


def variables_table(variables: Mapping[str, Number]) -> Table:
    """The values of a user's own variables."""
    return Table("Variables", ("variable", "value"), list(variables.items()))


def relative_gap(value: Number, bound: Number) -> float:
    """The distance between the two over the larger in size."""
    return 0.0 if value == bound else abs(value - bound) / max(abs(value), abs(bound))


def _baseline(result: Result) -> Table:
    rows = [
        (c.objective, c.baseline, c.optimised, c.change, _per_cent(c.relative_change))
        for c in result.baseline
    ]
    return Table("Baseline", ("objective", "baseline", "optimised", "change", "change (%)"), rows)


def _per_cent(share: float | None) -> float | None:
    return None if share is None else round(100 * share, 1)


def _what_is_proven(result: Result) -> str:
    among = " that keeps the earlier stages" if len(result.stages) > 1 else ""
    if result.status == "optimal":
        return f"Proven optimal: no schedule{among} has a better value."
    text = "The schedule is feasible, but not proven optimal."
    if result.bound is None:
        text += " This method gives no bound."
    else:
        text += f" No schedule{among} is better than {cell_text(result.bound)}."
    if result.ideals and not result.ideals_proven:
        text += " An ideal is not proven: its lower bound stands in."
    return text + (" The solve was interrupted." if result.interrupted else "")
