"""From a file, a table or rows to a schedule, and to the verdict on it."""

import os
from typing import TYPE_CHECKING

from ..checker import Verdict
from ..errors import InputError, located
from ..instance import Instance
from ..result import Result
from ..schedule import Schedule
from .files import PathLike
from .schedules.options import ScheduleReading
from .schedules.verdicts import verdict_on

if TYPE_CHECKING:
    import pandas as pd


def read_schedule(source: "PathLike | pd.DataFrame", *, encoding: str | None = None) -> Schedule:
    """The schedule in a table or a result file, or in anything that `as_schedule` takes."""
    if not isinstance(source, str | os.PathLike):
        return as_schedule(source)
    from .schedule_drafts import from_file

    with located(source):
        return from_file(source, encoding).schedule()


def as_schedule(source: object) -> Schedule:
    """A schedule from a `Schedule`, a `Result` or its dict, a DataFrame, or rows.

    A row is a `Step`, a dict, or a sequence (order, operation, unit, machine[, start[, end]]).
    Names are taken exactly as they are.
    """
    if (held := _held(source)) is not None:
        return held
    from .schedule_drafts import from_rows

    return from_rows(source).schedule()


def fitted(
    source: object, instance: Instance, reading: ScheduleReading, encoding: str | None = None
) -> Schedule:
    """The steps that a file or an object means in this instance, not yet timed."""
    held, may_be_plain = _held(source), reading.count_from is None
    if held is not None and may_be_plain and _needs_no_fitting(held, instance):
        return held
    from .schedule_drafts import from_file, from_object
    from .schedules.draft import Draft
    from .schedules.fitting import fit

    with located(_place(source)):
        if isinstance(source, str | os.PathLike):
            draft = from_file(source, encoding, instance, reading)
        else:
            draft = from_object(source, instance, reading) if held is None else Draft.of(held)
        if held is None and may_be_plain and draft.is_whole:
            plain = draft.schedule()
            if _needs_no_fitting(plain, instance):
                return plain
        return fit(draft, instance, reading) if draft.order else Schedule(())


def judge(instance: Instance, source: object, reading: ScheduleReading) -> Verdict:
    """The verdict on the schedule in a file or an object."""
    schedule = fitted(source, instance, reading)
    with located(_place(source)):
        return verdict_on(instance, schedule, reading)


def self_contained(
    instance: Instance, source: object, reading: ScheduleReading, encoding: str | None
) -> Schedule:
    """The schedule in a form that gets the same verdict without the options."""
    schedule = fitted(source, instance, reading, encoding)
    with located(_place(source)):
        verdict = verdict_on(instance, schedule, reading)
        if not (reading.machine_order or reading.fill_gaps or reading.tolerance):
            return schedule
        if verdict.feasible:
            return verdict.schedule
        if all(step.start is not None for step in schedule):
            return schedule
        if verdict.objectives and not any(step.start is not None for step in schedule):
            return verdict.schedule  # It is timed, and only misses a deadline.
        raise InputError("\n  ".join(["the schedule cannot be timed:", *verdict.violations[:20]]))


def _place(source: object) -> object:
    return source if isinstance(source, str | os.PathLike) else None


def _held(source: object) -> Schedule | None:
    if isinstance(source, Result) and source.schedule is None:
        raise InputError(f"the result is {source.status!r}, so it has no schedule")
    held = getattr(source, "schedule", source)
    return held if isinstance(held, Schedule) else None


def _needs_no_fitting(schedule: Schedule, instance: Instance) -> bool:
    """The quick way, for a heuristic that checks each of its candidates."""
    machines = {(unit.name, machine) for unit in instance.units for machine in unit.machines}
    firsts = {step.order for step in schedule if step.operation == 1}
    return firsts == {order.name for order in instance.orders} and all(
        (step.unit, step.machine) in machines
        and step.operation > 0
        and (step.end is None or step.start is not None)
        for step in schedule
    )
