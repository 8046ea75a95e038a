"""What a run hands in, read from whatever it has returned or written."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from math import floor, log
from typing import Any, Final, Generic, NamedTuple, TypeVar

import numpy as np

from ...problem.errors import InputError, shown
from ...problem.formats.schedule_reading import fitted
from ...problem.formats.schedules.options import AS_WRITTEN, ScheduleReading
from ...problem.front import Front, Point
from ...problem.goals import Goal
from ...problem.instance import Instance
from ...problem.numbers import Number
from ...problem.remarks import Remark, collected
from ...problem.result import Result
from ...problem.schedule import Schedule

_Entry = TypeVar("_Entry")
_TIME_STEP: Final = 1.05
_FIRST_SECONDS: Final = 0.001


class Task(NamedTuple):
    """What one run is asked to do. `front` has the objectives of a front, if one is wanted."""

    goal: Goal
    seed: int
    time_limit: float
    front: tuple[str, ...]


class Answer(NamedTuple):
    """What a run returned. Nothing in it is trusted before it has been through the checker.

    Attributes:
        schedules: Or why there are none, which is a failure of the kind `failure`.
        points: Values in the front's objectives that came without schedules.
        earlier: What the run would have handed in if it had been stopped sooner.
        trace, met, capped: As in `Run`. Only our own methods give them.
    """

    schedules: list[Schedule] | str
    seconds: float | None = None
    versions: Mapping[str, str] = {}
    reading: ScheduleReading = AS_WRITTEN
    remarks: Sequence[Remark] = ()
    failure: str = "unreadable"
    points: Sequence[tuple[Number, ...]] = ()
    earlier: Sequence["Answer"] = ()
    trace: Sequence[tuple[float, Number]] = ()
    met: Number | None = None
    capped: bool = False


class Timeline(Generic[_Entry]):
    """Keeps the last entry of every 5% of time, so that a minute has at most 230 entries."""

    def __init__(self) -> None:
        self._entries: dict[int, _Entry] = {}

    def add(self, seconds: float, entry: _Entry) -> None:
        """Note an entry that is later than all before it."""
        self._entries[floor(log(max(seconds, _FIRST_SECONDS), _TIME_STEP))] = entry

    def __iter__(self) -> Iterator[_Entry]:
        return iter(self._entries.values())


def answer_of(
    sources: Iterable[object], instance: Instance, reading: ScheduleReading, front: Sequence[str]
) -> Answer:
    """The schedules or points in these files or objects, or why one cannot be read."""
    schedules: list[Schedule] = []
    points: list[tuple[Number, ...]] = []
    try:
        with collected() as remarks:
            for source in sources:
                said = len(remarks)
                try:
                    schedules.append(fitted(source, instance, reading))
                except InputError:
                    from ...problem.formats.points_table import read_points

                    del remarks[said:]
                    if not (front and (rows := read_points(source, front))):
                        raise
                    points += rows
    except InputError as error:
        return Answer(str(error))
    return Answer(schedules, reading=reading, remarks=remarks, points=points)


def answer_in(
    returned: Any, instance: Instance, reading: ScheduleReading, front: Sequence[str]
) -> Answer:
    """What a function has returned or yielded: one schedule, or several."""
    if isinstance(returned, Result | Front) and returned.message:
        return Answer(returned.message, failure="no schedule")
    return answer_of(_each_schedule(returned, reading), instance, reading, front)


def is_whole(thing: Any, reading: ScheduleReading) -> bool:
    """Whether this is at least a whole schedule, rather than one row of one."""
    if isinstance(thing, Schedule | Result | Point | Front) or hasattr(thing, "columns"):
        return True
    if isinstance(thing, Mapping):
        return not reading.is_table
    return _is_list(thing) and any(not np.isscalar(part) for part in islice(thing, 1))


def _each_schedule(returned: Any, reading: ScheduleReading) -> Iterator[object]:
    several = isinstance(returned, Front) or (
        _is_list(returned) and is_whole(next(iter(returned), None), reading)
    )
    for one in returned if several else [returned]:
        if one is None or isinstance(one, str | os.PathLike):
            raise InputError(f"it returned {shown(one)}, not a schedule")
        yield one


def _is_list(thing: Any) -> bool:
    is_other = isinstance(thing, Mapping | str | Iterator) or hasattr(thing, "columns")
    return isinstance(thing, Iterable) and not is_other and getattr(thing, "ndim", 1) > 0
