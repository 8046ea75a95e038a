"""The public functions that take more kinds of input than the layers below them."""

import os
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any

from msgspec.structs import replace

from ..data import shipped
from ..problem import formats
from ..problem.checker import Verdict
from ..problem.errors import InputError
from ..problem.explanation import Explanation
from ..problem.formats.files import PathLike, as_path
from ..problem.formats.schedule_reading import judge, self_contained
from ..problem.formats.schedules.options import AS_WRITTEN, ScheduleReading
from ..problem.goals import Goal, as_goal
from ..problem.instance import Instance, require_instance
from ..problem.numbers import whole
from ..problem.objectives import also_listing, known_objective, require_due_dates
from ..problem.result import Progress
from ..problem.schedule import Schedule
from ..problem.verification import Verification

if TYPE_CHECKING:
    import pandas as pd

    from ..milp.extension.source import Extend


def read(
    source: "str | os.PathLike[str] | pd.DataFrame | Mapping[str, Any]",
    *,
    format: str | None = None,
    units: int | None = None,
    encoding: str | None = None,
    due_factor: float | None = None,
) -> Instance:
    """Read an instance.

    Args:
        source: A file, the name of a shipped instance such as `figure3`, a DataFrame, or the dict
            of a JSON file. After a path, `#3` or `#name` chooses an instance or a sheet.
        format: The file's format, if not the one that its content suggests.
        units: Copy a one-shop benchmark file into this many identical units.
        encoding: Of a text file in a code page other than Windows-1252, such as `cp1251`.
        due_factor: Give due dates and weights to an instance without them. Each order is due this
            many times its least work, transport included, after its release.

    Returns: The validated `Instance`.
    Raises: `InputError` for a missing or faulty source, naming the place and the cause.

    Examples:
        >>> len(dfjsp.read("figure3").orders)
        5
    """
    if isinstance(source, str) and encoding is None:
        return shipped.resolve(source, format=format, units=units, due_factor=due_factor)
    return formats.read(
        source, format=format, units=units, encoding=encoding, due_factor=due_factor
    )


def read_schedule(
    source: Any,
    *,
    encoding: str | None = None,
    instance: Instance | None = None,
    layout: str = "priority",
    count_from: int | None = None,
    fill_gaps: bool = False,
    tolerance: float = 0,
) -> Schedule:
    """Read a schedule from a schedule or result file, a shipped name, a DataFrame or rows.

    Args:
        instance: Turns numbers into its names, and fills in the units and machines that the source
            leaves out. The options after it, which `check` explains, need it.

    Returns: The `Schedule`, which may yet be infeasible. Where an option decides its times, it has
    them, so that it means the same without that option.
    Raises: `InputError` for a missing or faulty source, naming the place and the cause, and for
    an infeasible schedule to which an option was to give times.

    Examples:
        >>> plan = dfjsp.read_schedule("figure3-table2")
    """
    reading = ScheduleReading(layout, count_from, fill_gaps, tolerance).checked()
    source = shipped.schedule_source(source)
    if instance is None:
        if reading != AS_WRITTEN:
            raise InputError("a layout, a numbering, gaps and a tolerance need the instance too")
        return formats.read_schedule(source, encoding=encoding)
    require_instance(instance)
    return self_contained(instance, source, reading, encoding)


def explain(
    instance: Instance,
    schedule: Any,
    goal: Goal | str = "index",
    *,
    changes: int = 5,
    time_limit: float | None = 60,
    threads: int | None = None,
    seed: int = 0,
    progress: Callable[[Progress], None] | None = None,
    layout: str = "priority",
    count_from: int | None = None,
    fill_gaps: bool = False,
    tolerance: float = 0,
) -> Explanation:
    """Split a schedule's gap into sequencing, machine choice and unit choice.

    Args:
        schedule: A feasible one, in any form that `check` takes.
        goal: A goal, or `index`, `weighted` or the name of one objective.
        changes: Name up to this many single changes that gain most.
        time_limit: Seconds for all its solves together. With `threads`, `seed` and `progress`, as
            in `solve`.
        layout: With `count_from`, `fill_gaps` and `tolerance`: how to read the schedule, as in
            `check`.

    Returns: An `Explanation`. At the time limit or Ctrl-C, its values are the best so far.
    Raises: `InputError` for a bad option, or a schedule that is infeasible or cannot be read.

    Examples:
        >>> why = dfjsp.explain(dfjsp.read("figure3"), "figure3-table2", "delivery_time")
        >>> why.value, why.optimum, why.proven
        (50, 44, True)
    """
    from ..solver.explain.entry import explain_with
    from ..solver.options import SolveOptions
    from ..solver.start import Given

    settings = SolveOptions(
        method="auto", time_limit=time_limit, threads=threads, seed=seed, solver="highs"
    )
    goal, changes = as_goal(goal), whole(changes, "changes")
    reading = ScheduleReading(layout, count_from, fill_gaps, tolerance)
    given = Given.of(check(instance, schedule, **reading._asdict()), "")
    return explain_with(instance, given, goal, settings, changes, progress)


def check(
    instance: Instance,
    schedule: Any,
    *,
    layout: str = "priority",
    count_from: int | None = None,
    fill_gaps: bool = False,
    tolerance: float = 0,
    objectives: Iterable[str] = (),
    extend: "Extend | None" = None,
) -> Verdict:
    """Name every rule that a schedule breaks, and total its objectives.

    Args:
        instance: From `dfjsp.read`.
        schedule: A `Schedule`, a `Result`, or anything that `read_schedule` takes.
        layout: `priority` or `machine-order` for rows, `machine-sequences` or `start-matrix` for a
            matrix, and `vectors` for a dict with `os`, `ms` and perhaps `fa`.
        count_from: 0 or 1, where units or machines are numbers that can be read both ways.
        fill_gaps: Put an operation without a start into the earliest gap that holds it.
        tolerance: Forgive overlaps up to this. The same sequences are then timed exactly.
        objectives: More totals to list, such as `max_workload`. All are attributes in any case.
        extend: Your own constraints, as in `solve`. Each that is broken is a violation too.

    Returns: A `Verdict`. An infeasible schedule is reported there, and is not an error.
    Raises: `InputError` if the schedule cannot be read, or `instance` is not an `Instance`.

    Examples:
        >>> dfjsp.check(dfjsp.read("figure3"), "figure3-table2").objectives.delivery_time
        50
    """
    require_instance(instance)
    reading = ScheduleReading(layout, count_from, fill_gaps, tolerance).checked()
    given = [objectives] if isinstance(objectives, str) else objectives
    names = [known_objective(name, "objectives") for name in given]
    require_due_dates(instance, names)
    verdict = judge(instance, shipped.schedule_source(schedule), reading)
    if extend is not None:
        from ..milp.extension.checking import assess
        from ..milp.extension.extension import Extension
        from ..milp.extension.source import load

        verdict = assess(Extension(load(extend), instance, None), verdict).verdict
    if not names or verdict.objectives is None:
        return verdict
    return replace(verdict, objectives=also_listing(verdict.objectives, names))


def verify(instance: Instance, certificate: PathLike | None = None) -> Verification:
    """Check a certificate from `solve`, and work out afresh what it proves for this instance.

    Args:
        instance: From `dfjsp.read`.
        certificate: Its file, gzipped or not. By default the one that ships for the instance.

    Returns: A `Verification`. A damaged or false certificate is reported there, and is no error.
    Raises: `InputError` if there is no such file, or `instance` is not an `Instance`.

    Examples:
        >>> found = dfjsp.verify(dfjsp.read("table6-05"))
        >>> found.valid, found.bound, found.optimal
        (True, 851, True)
    """
    from ..solver.verifying import verify_file

    require_instance(instance)
    file = shipped.certificate_for(instance.name) if certificate is None else as_path(certificate)
    return verify_file(instance, file)
