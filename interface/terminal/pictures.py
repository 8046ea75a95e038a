"""From the sources and options of `dfjsp plot` to a picture."""

import os
from collections.abc import Callable, Sequence
from typing import Any, Final

from matplotlib.axes import Axes

from ...data.shipped import resolve_schedule, schedule_source
from ...problem.checker import Verdict
from ...problem.errors import InputError, suggestion
from ...problem.formats import read_result
from ...problem.formats.schedule_reading import judge
from ...problem.formats.schedules.options import ScheduleReading
from ...problem.front import Front, Point
from ...problem.instance import Instance
from ...problem.result import Result
from ...problem.schedule import Schedule
from ..plots.anytime_charts import gap_over_time, performance_profile, time_to_target
from ..plots.convergence_chart import convergence
from ..plots.effects_chart import main_effects
from ..plots.front_chart import front as front_chart
from ..plots.gantt_chart import gantt
from ..plots.gaps_chart import gaps
from ..plots.ranks_chart import critical_difference
from ..plots.run_fronts_chart import run_fronts
from ..reporting.sources import read_saved, saved_kind

_OPTIONS: Final = {
    "gantt": ("instance", "highlight", "point"),
    "convergence": ("optimum",),
    "front": ("objectives", "point"),
    "gaps": ("relative", "names"),
    "effects": (),
    "anytime": ("instance", "relative", "names"),
    "target": ("instance", "relative", "target", "names"),
    "profile": ("instance", "relative", "target", "names"),
    "ranks": ("indicator", "names"),
    "fronts": ("instance", "objectives", "names"),
}
_OF_RUNS: Final[dict[str, Callable[..., Axes]]] = {
    "anytime": gap_over_time,
    "target": time_to_target,
    "profile": performance_profile,
    "fronts": run_fronts,
}


def draw(
    paths: Sequence[str],
    kind: str | None,
    width: float | None,
    options: dict[str, Any],
    how: ScheduleReading,
) -> Axes:
    """Draw the kind asked for, or else the first that suits the sources and the given options."""
    if kind is not None and kind not in _OPTIONS:
        raise InputError(f"--kind: unknown picture {kind!r}; {suggestion(kind, _OPTIONS)}")
    sources = [_read(path, options.get("instance"), how) for path in paths]
    suitable = _suitable_kinds(sources)
    if kind is not None and kind not in suitable:
        raise InputError(f"{', '.join(paths)}: this gives {' or '.join(suitable)}, not {kind}")
    kind = kind or next((k for k in suitable if set(options) <= set(_OPTIONS[k])), suitable[0])
    for name in options:
        if name not in _OPTIONS[kind]:
            raise InputError(f"--{name} does not apply to the picture {kind!r}")
    return _draw(kind, sources, width=width, **options)


def _read(path: str, instance: Instance | None, how: ScheduleReading) -> Any:
    if os.path.isdir(path):
        return read_saved(path)
    if os.path.isfile(path) and saved_kind(path) not in (None, "dfjsp-schedule"):
        return read_saved(path)
    return (
        resolve_schedule(path) if instance is None else judge(instance, schedule_source(path), how)
    )


def _suitable_kinds(sources: Sequence[Any]) -> tuple[str, ...]:
    match sources:
        case [Result()]:
            return "gantt", "convergence"
        case [Schedule() | Verdict()]:
            return ("gantt",)
        case [Front()]:
            return "front", "gantt"
        case [experiment]:
            first = ("effects",) * (experiment.kind == "tune")
            fronts = ("fronts",) * bool(experiment.settings["front"])
            return *first, "gaps", *fronts, "anytime", "target", "profile", "ranks"
    if not all(isinstance(source, Result) for source in sources):
        raise InputError("several sources must all be results of genetic algorithms")
    return ("convergence",)


def _draw(kind: str, sources: Sequence[Any], point: int | None = None, **options: Any) -> Axes:
    source = sources[0].renamed(options.pop("names")) if "names" in options else sources[0]
    if kind in _OF_RUNS:
        return _OF_RUNS[kind](source, **options)
    match kind:
        case "ranks":
            return critical_difference(source.summary, **options)
        case "gantt":
            if isinstance(source, Front) or point is not None:
                source = _point(source, point)
            elif isinstance(source, Schedule):
                _require_times(source)
            return gantt(source, **options)
        case "convergence":
            return convergence(sources, _optimum(options.pop("optimum", None)), **options)
        case "front":
            chosen = None if point is None else _point(source, point)
            return front_chart(source, highlight=chosen, **options)
        case "gaps":
            return gaps(source.summary, **options)
    return main_effects(source.table, **options)


def _require_times(schedule: Schedule) -> None:
    if any(step.start is None or step.end is None for step in schedule):
        raise InputError("the schedule lacks start or end times; add --instance to work them out")


def _point(front: object, number: int | None) -> Point:
    if not isinstance(front, Front):
        raise InputError("--point applies to a front only")
    if number is None or not 0 <= number < len(front):
        raise InputError(f"--point: choose one of the front's points, from 0 to {len(front) - 1}")
    return front[number]


def _optimum(text: str | None) -> Result | float | None:
    if text is None:
        return None
    try:
        return float(text)
    except ValueError:
        return read_result(text)
