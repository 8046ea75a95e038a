"""A schedule: where and when each operation runs."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from msgspec import Struct, structs

from .builtin import make_builtin, tuple_of
from .display import Summary, Table, html, short_repr
from .errors import InputError, shown
from .limits import MAX_CLOCK
from .numbers import Number
from .rules import name_fault

if TYPE_CHECKING:
    import pandas as pd


class Step(Struct, frozen=True):
    """One row of a schedule. Operations count from 1.

    Only types are judged here: whether a step makes sense is for the checker to say.
    """

    order: str
    operation: int
    unit: str
    machine: str
    start: Number | None = None
    end: Number | None = None

    def __post_init__(self) -> None:
        make_builtin(self, *self.__struct_fields__)
        for fault in self._faults():
            raise InputError(
                f"order {shown(self.order)} operation {shown(self.operation)}: {fault}"
            )

    def _faults(self) -> Iterator[str]:
        for field in ("order", "unit", "machine"):
            if fault := name_fault(getattr(self, field)):
                yield f"{field} {fault}"
        if type(self.operation) is not int or abs(self.operation) > MAX_CLOCK:
            yield "operation must be a whole number, counted from 1"
        for field in ("start", "end"):
            if getattr(self, field) is not None and (fault := clock_fault(getattr(self, field))):
                yield f"{field} {fault}"


def clock_fault(value: object) -> str | None:
    """What is wrong with a start or an end. A negative one is a matter for the checker."""
    if type(value) is not int and type(value) is not float:
        return f"must be a number, not {shown(value)}"
    if not abs(value) <= MAX_CLOCK:
        return f"must be a finite number up to {MAX_CLOCK:.0e}, not {shown(value)}"
    return None


class Schedule(Struct, frozen=True):
    """Steps with start times, or all without: then their order is their priority.

    Examples:
        >>> plan = dfjsp.Schedule([dfjsp.Step("O1", 1, "MU1", "M1", start=0)])
    """

    steps: tuple[Step, ...]

    def __post_init__(self) -> None:
        structs.force_setattr(self, "steps", tuple_of(Step, self.steps, "a schedule"))

    def __iter__(self) -> Iterator[Step]:
        return iter(self.steps)

    def __len__(self) -> int:
        return len(self.steps)

    __repr__, _repr_html_ = short_repr, html

    def _summary(self) -> Summary:
        figures = {"orders": len({step.order for step in self}), "operations": len(self)}
        table = Table("Schedule", Step.__struct_fields__, list(map(structs.astuple, self)))
        return Summary("Schedule", None, figures, tables=(table,))

    def to_frame(self) -> "pd.DataFrame":
        """One row per operation: order, operation, unit, machine, start, end."""
        import pandas as pd

        return pd.DataFrame(map(structs.astuple, self.steps), columns=Step.__struct_fields__)
