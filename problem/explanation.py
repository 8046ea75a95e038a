"""What `explain` returns: where a schedule loses against the optimum."""

from collections.abc import Mapping
from typing import Any, Final

import msgspec
from msgspec import Struct

from .display import Cell, Summary, Table, html, short_repr
from .goals import Goal, Lexicographic, goal_text
from .numbers import Number, exact, plain
from .objectives import Objectives
from .schedule import Schedule

# Each level of freedom, with what it keeps of the schedule and what it adds to the one before.
LEVELS: Final = {
    "value": ("as given", None),
    "resequenced": ("units and machines kept", "sequencing"),
    "machines_rechosen": ("units kept", "machine_choice"),
    "optimum": ("nothing kept", "unit_choice"),
}


class Level(Struct, frozen=True, kw_only=True):
    """The best schedule that was found with some of the given one's choices kept.

    Attributes:
        bound: No schedule that keeps those choices is better. None if there is no such claim.
    """

    value: Number
    bound: Number | None
    proven: bool
    objectives: Objectives
    schedule: Schedule


class Improvement(Struct, frozen=True, kw_only=True):
    """One change, made after those before it.

    Attributes:
        kind: `sequencing`, `machine_choice` or `unit_choice`.
        order: The order that it moves, or None if it only removes idle time.
        value, objectives, schedule: After the change.
    """

    kind: str
    order: str | None
    text: str
    gain: Number
    value: Number
    objectives: Objectives
    schedule: Schedule


class Explanation(Struct, frozen=True, kw_only=True):
    """A schedule's gap, split into sequencing, machine choice and unit choice.

    Attributes:
        levels: By the names `value`, `resequenced`, `machines_rechosen` and `optimum`, each with
            its `value`, `bound`, `proven`, `objectives` and `schedule`.
        changes: The single changes that gain most, each with its `kind`, `order`, `text` and
            `gain`, and the `value`, `objectives` and `schedule` after it.
        ideals: The ideals behind an index, else None.
        interrupted: Whether Ctrl-C ended the searches.
    """

    instance: str
    goal: Goal
    levels: Mapping[str, Level]
    changes: tuple[Improvement, ...]
    ideals: Mapping[str, Number] | None
    seconds: float
    interrupted: bool = False

    @property
    def value(self) -> Number:
        """The given schedule's value."""
        return self.levels["value"].value

    @property
    def resequenced(self) -> Number:
        """The best value with its units and machines kept."""
        return self.levels["resequenced"].value

    @property
    def machines_rechosen(self) -> Number:
        """The best value with its units kept."""
        return self.levels["machines_rechosen"].value

    @property
    def optimum(self) -> Number:
        """The best value of all."""
        return self.levels["optimum"].value

    @property
    def proven(self) -> bool:
        """Whether all three are proven. If not, they are the best that were found."""
        return all(level.proven for level in self.levels.values())

    @property
    def gains(self) -> dict[str, Number]:
        """What `sequencing`, `machine_choice` and `unit_choice` add to the gap."""
        values = [level.value for level in self.levels.values()]
        causes = [cause for _, cause in LEVELS.values() if cause]
        return {c: gain(self.goal, values[n], values[n + 1]) for n, c in enumerate(causes)}

    def to_dict(self) -> dict[str, Any]:
        """The figures, without the goal and the schedules."""

        def figures(part: Level | Improvement) -> dict[str, Any]:
            fields = msgspec.structs.asdict(part) | {"objectives": part.objectives.to_dict()}
            return {name: value for name, value in fields.items() if name != "schedule"}

        return {
            "instance": self.instance,
            **{name: level.value for name, level in self.levels.items()},
            "proven": self.proven,
            "bound": self.levels["optimum"].bound,
            "gap": gain(self.goal, self.value, self.optimum),
            "gains": self.gains,
            "changes": list(map(figures, self.changes)),
            "levels": {name: figures(level) for name, level in self.levels.items()},
            "ideals": self.ideals and dict(self.ideals),
            "seconds": self.seconds,
            "interrupted": self.interrupted,
        }

    __repr__, _repr_html_ = short_repr, html

    def _summary(self) -> Summary:
        figures: dict[str, Cell] = {goal_text(self.goal): self.value}
        figures["optimum" if self.levels["optimum"].proven else "best found"] = self.optimum
        statement = "" if self.proven else "A value that is not proven is the best that was found."
        tables = self._split(), self._changes()
        return Summary("Explanation", self.instance, figures, statement, tables)

    def _split(self) -> Table:
        gains, gap = self.gains, gain(self.goal, self.value, self.optimum)
        rows: list[list[Cell]] = []
        for (kept, cause), level in zip(LEVELS.values(), self.levels.values(), strict=True):
            part = gains[cause] if cause else None
            share = None if part is None or not gap else round(100 * part / gap, 1)
            rows.append([kept, *self._totals(level), cause and cause.replace("_", " ")])
            rows[-1] += [] if self._stages else [part, share]
            claims: list[Cell] = [level.proven, level.bound] if cause else [None, None]
            rows[-1] += [] if self.proven else claims
        columns = ["schedule", *(self._stages or ["value"]), "cause"]
        columns += [] if self._stages else ["gain", "% of gap"]
        return Table("The gap", columns + ([] if self.proven else ["proven", "bound"]), rows)

    def _changes(self) -> Table:
        rows = [
            (change.text, *([] if self._stages else [change.gain]), *self._totals(change))
            for change in self.changes
        ]
        columns = ("change", *(self._stages or ["gain", "value"]))
        return Table("Changes that gain most, one after another", columns, rows)

    @property
    def _stages(self) -> tuple[str, ...]:
        return self.goal.objectives if isinstance(self.goal, Lexicographic) else ()

    def _totals(self, part: Level | Improvement) -> list[Number]:
        return [part.objectives[name] for name in self._stages] or [part.value]


def gain(goal: Goal, before: Number, after: Number) -> Number:
    """By how much the second value is better."""
    return plain((exact(before) - exact(after)) * (-1 if goal.maximised else 1))
