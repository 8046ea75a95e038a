"""A schedule as its file gives it, before any of it is looked up in an instance."""

from collections.abc import Sequence
from typing import NamedTuple

from ...errors import InputError
from ...numbers import Number, exact, plain
from ...remarks import warn
from ...schedule import Schedule, Step
from ..tables.headers import heading
from ..tables.vocabulary import VAGUE


class Draft(NamedTuple):
    """Columns with one entry for each operation. A name may be a number, and a column absent.

    Attributes:
        duration: What the file says that the operations take, under the heading `duration_title`.
        listed_machines: The machines that the file names, even without giving them an operation.
    """

    order: Sequence[str]
    operation: Sequence[int] | None
    unit: Sequence[str] | None
    machine: Sequence[str] | None
    start: Sequence[Number | None]
    end: Sequence[Number | None]
    duration: Sequence[Number | None] | None = None
    duration_title: str = ""
    listed_machines: Sequence[str] = ()

    @property
    def is_whole(self) -> bool:
        """Whether it has just the columns of a `Step`."""
        return bool(self.operation and self.unit and self.machine and not self.duration)

    @property
    def is_sure_of_duration(self) -> bool:
        """A heading such as `time` or `seconds` may well stand over something else."""
        return 0 < heading(self.duration_title).rank < VAGUE

    @staticmethod
    def of(schedule: Schedule) -> "Draft":
        """The columns of a schedule."""
        columns = ([getattr(step, name) for step in schedule] for name in Step.__struct_fields__)
        return Draft(*columns)  # type: ignore[arg-type]

    @staticmethod
    def with_only(order: Sequence[str], **columns: Sequence[object] | None) -> "Draft":
        """A draft of these columns alone."""
        empty = [None] * len(order)
        return Draft(order, None, None, None, empty, empty)._replace(**columns)  # type: ignore[arg-type]

    def schedule(self) -> Schedule:
        """The steps as they stand. Without a column for it, the unit is the empty name."""
        if self.operation is None or self.machine is None:
            absent = "operation" if self.operation is None else "machine"
            raise InputError(
                f"there is no column {absent!r}; give the instance, which may settle it"
            )
        ends = list(self.end)
        for row, time in enumerate(self.duration or () if self.is_sure_of_duration else ()):
            if ends[row] is None and time is not None and (start := self.start[row]) is not None:
                ends[row] = plain(exact(start) + exact(time))
        if self.duration and ends == list(self.end):
            warn(f"without the instance, the column {self.duration_title!r} is not checked")
        units = self.unit or [""] * len(self.order)
        return Schedule(
            tuple(map(Step, self.order, self.operation, units, self.machine, self.start, ends))
        )
