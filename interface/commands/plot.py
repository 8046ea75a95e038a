"""`dfjsp plot`."""

import os
from pathlib import Path

from ...data import resolve
from ...problem.errors import InputError
from ...problem.formats.schedules.options import AS_WRITTEN, ScheduleReading
from ..terminal.console import note
from ..terminal.experiment_io import display_names
from ..terminal.goal_options import names as listed_names
from ..terminal.options import Reading


def plot(
    sources: list[str],
    *,
    out: Path,
    kind: str | None = None,
    instance: str | None = None,
    highlight: list[str] | None = None,
    point: int | None = None,
    objectives: str | None = None,
    optimum: str | None = None,
    relative: bool | None = None,
    target: float | None = None,
    indicator: str | None = None,
    names: list[str] | None = None,
    width: float | None = None,
    height: float | None = None,
    dpi: int = 300,
    how: ScheduleReading,
    reading: Reading,
) -> None:
    """Draw a Gantt chart, a GA's convergence, a front, or the results of an experiment.

    Args:
        sources (SOURCE): A result, a schedule, a front or an experiment's folder; or several GA
            results, for their convergence.
        out (FILE): The picture: a .png, .svg or .pdf file.
        kind (KIND): gantt, convergence or front; for an experiment gaps, fronts, anytime, target,
            profile, ranks or effects. Default: what suits the source.
        instance (INSTANCE): gantt: check the schedule against this instance, and mark its
            violations. For an experiment: the name of the one instance to show.
        highlight (ORDER): gantt: an order to follow. Repeatable.
        point (N): front: mark point N, from 0. gantt: draw it.
        objectives (NAME,...): front, fronts: the objectives to show.
        optimum (FILE|X): convergence: an exact result, or a number.
        relative (--relative/--absolute): Gaps in per cent, or in the goal's own unit.
        target (GAP): target, profile: the gap to reach. Default: the median of the runs.
        indicator (NAME): ranks: gap, hypervolume_ratio, igd_plus or front_share.
        names (OLD=NEW,...): What to call the heuristics of an experiment.
        width (INCHES): Default: 3.5, or 7 for a large chart.
        height (INCHES): Default: what the picture needs.
        dpi (N): Dots per inch of a PNG.
    """
    import matplotlib

    # No window is wanted, and there may be no screen.
    matplotlib.use("agg")
    import matplotlib.pyplot as plt

    from ..plots.saving import picture_path, save
    from ..plots.style import inches
    from ..terminal.pictures import draw

    picture_path(out)
    if instance is None and reading != Reading():
        raise InputError("--format, --units and --due-factor describe --instance, which is missing")
    how = how.checked()
    if instance is None and how != AS_WRITTEN:
        raise InputError("--layout, --count-from, --fill-gaps and --tolerance need --instance")
    is_file = instance is not None and not os.path.isdir(sources[0])
    options = {
        "instance": resolve(str(instance), **reading._asdict()) if is_file else instance,
        "highlight": highlight or None,
        "point": point,
        "objectives": None if objectives is None else listed_names(objectives),
        "optimum": optimum,
        "relative": relative,
        "target": target,
        "indicator": indicator,
        "names": display_names(names) or None,
    }
    given = {name: value for name, value in options.items() if value is not None}
    draw(sources, kind, width, given, how)
    figure = plt.gcf()
    try:
        if height is not None:
            figure.set_figheight(inches(height, "height"))
        note(f"Wrote {save(figure, out, dpi=dpi)}")
    finally:
        plt.close(figure)
