"""What a search for the trade-offs between objectives returns."""

from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

from msgspec import Struct

from .checker import Delivery
from .display import Cell, Summary, Table, html, short_repr, summarise
from .errors import InputError
from .numbers import Number
from .objectives import Objectives, known_objective
from .result import Extended
from .schedule import Schedule
from .shop_rules import Pause

if TYPE_CHECKING:
    import pandas as pd


class Point(Struct, frozen=True, kw_only=True):
    """A checked schedule on a front.

    Attributes:
        objectives: All the totals, whichever of them the front is about.
        proven: Whether it is proven that no schedule dominates this one.
        pauses: The schedule's set-ups, and the downtime until its last delivery.
        variables: The values of the variables that `extend` has added.
    """

    objectives: Objectives
    proven: bool
    schedule: Schedule
    deliveries: tuple[Delivery, ...] = ()
    pauses: tuple[Pause, ...] = ()
    variables: Mapping[str, Number] = {}

    __repr__, _repr_html_ = short_repr, html

    def __hash__(self) -> int:
        return hash((self.objectives, self.proven, self.schedule))

    def _summary(self) -> Summary:
        figures: dict[str, Cell] = {**self.objectives.to_dict(), "proven": self.proven}
        return Summary("Point", None, figures, tables=summarise(self.schedule).tables)


class Front(Struct, frozen=True, kw_only=True):
    """Points of which none dominates or equals another, best first in the first objective.

    Attributes:
        objectives: The names of the objectives that are traded off.
        complete: Whether it is proven that these are all the non-dominated points.
        interrupted: Whether Ctrl-C ended the search.
        message: Why there are no points, which only deadlines and `extend` can cause.
        clashing: If `infeasible`, a few orders whose deadlines cannot all be met.
        extended: How the constraints of `extend` were solved for, if there are any.

    Examples:
        >>> dfjsp.pareto(dfjsp.read("figure3"), ["pollution", "quality"])[0].objectives.pollution
        12
    """

    instance: str
    objectives: tuple[str, ...]
    complete: bool
    method: str
    seconds: float
    interrupted: bool = False
    seed: int = 0
    settings: Mapping[str, Any] = {}
    versions: Mapping[str, str] = {}
    points: tuple[Point, ...]
    message: str = ""
    clashing: tuple[str, ...] = ()
    extended: Extended | None = None

    @property
    def status(self) -> str:
        """`complete` or `incomplete`; with no points, `infeasible` or `unknown`."""
        if self.points:
            return "complete" if self.complete else "incomplete"
        return "infeasible" if self.complete else "unknown"

    def __iter__(self) -> Iterator[Point]:
        return iter(self.points)

    def __len__(self) -> int:
        return len(self.points)

    def __getitem__(self, position: int) -> Point:
        return self.points[position]

    __repr__, _repr_html_ = short_repr, html

    def _summary(self) -> Summary:
        figures: dict[str, Cell] = {
            "status": self.status,
            "points": len(self.points),
            "objectives": " / ".join(self.objectives),
            "seconds": round(self.seconds, 3),
        }
        statement = self.message or (
            "Proven complete: every schedule is equalled or dominated by one of these points."
            if self.complete
            else "Not proven complete: points may be missing, and those not proven may be "
            "dominated."
        )
        rows = [
            (number, *(point.objectives[name] for name in self.objectives), point.proven)
            for number, point in enumerate(self.points)
        ]
        table = Table("Points", ("point", *self.objectives, "proven"), rows)
        statement = f"{statement} {self.extended or ''}".rstrip()
        return Summary("Front", self.instance, figures, statement, (table,))

    def values(self) -> list[tuple[Number, ...]]:
        """Each point's values, in the order of `objectives`."""
        return [tuple(point.objectives[name] for name in self.objectives) for point in self]

    def to_frame(self) -> "pd.DataFrame":
        """One row per point: the front's objectives, and `proven`."""
        import pandas as pd

        index = pd.RangeIndex(len(self), name="point")
        frame = pd.DataFrame(self.values(), index=index, columns=list(self.objectives))
        return frame.assign(proven=[point.proven for point in self])


def front_objectives(objectives: Iterable[str]) -> tuple[str, ...]:
    """The names, if they are two to five different objectives."""
    if isinstance(objectives, str) or not isinstance(objectives, Iterable):
        raise InputError(
            f"objectives: expected names, as in ['delivery_time', 'pollution'], not {objectives!r}"
        )
    names = tuple(known_objective(name, "objectives") for name in objectives)
    for position, name in enumerate(names):
        if name in names[:position]:
            raise InputError(f"objectives: {name} is listed twice")
    if not 2 <= len(names) <= 5:
        raise InputError(f"objectives: a front has two to five, not {len(names)}")
    return names
