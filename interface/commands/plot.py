"""dfjsp plot"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ...problem.errors import InputError
from ..terminal.console import note
from ..terminal.goal_options import names
from ..terminal.options import Reading


def plot(
    *,
    sources: Annotated[
        list[str],
        Argument(
            metavar="SOURCE",
            help="A result, a schedule, a front or an experiment's folder; "
            "or several GA results, for their convergence.",
        ),
    ],
    out: Annotated[Path, Option(metavar="FILE", help="The picture: a .png, .svg or .pdf file.")],
    kind: Annotated[
        str | None,
        Option(
            metavar="KIND",
            help="gantt, convergence, front, gaps or effects. Default: what suits the source.",
        ),
    ] = None,
    instance: Annotated[
        str | None,
        Option(
            metavar="INSTANCE",
            help="gantt: check the schedule against this instance, and mark its violations.",
        ),
    ] = None,
    highlight: Annotated[
        list[str] | None,
        Option(metavar="ORDER", help="gantt: an order to follow. Repeatable."),
    ] = None,
    point: Annotated[
        int | None,
        Option(metavar="N", help="front: mark point N, from 0. gantt: draw it."),
    ] = None,
    objectives: Annotated[
        str | None,
        Option(metavar="NAME,...", help="front: the objectives to show."),
    ] = None,
    optimum: Annotated[
        str | None,
        Option(metavar="FILE|X", help="convergence: an exact result, or a number."),
    ] = None,
    relative: Annotated[
        bool | None,
        Option("--relative/--absolute", help="gaps: in per cent, or in the goal's own unit."),
    ] = None,
    width: Annotated[
        float | None,
        Option(metavar="INCHES", help="Default: 3.5, or 7 for a large chart."),
    ] = None,
    height: Annotated[
        float | None, Option(metavar="INCHES", help="Default: what the picture needs.")
    ] = None,
    dpi: Annotated[int, Option(metavar="N", help="Dots per inch of a PNG.")] = 300,
    reading: Reading,
) -> None:
    """Draw a Gantt chart, a GA's convergence, a front, gaps or main effects."""
    import matplotlib

    # No window is wanted, and there may be no screen.
    matplotlib.use("agg")
    import matplotlib.pyplot as plt

    from ...data import resolve
    from ..plots.saving import picture_path, save
    from ..plots.style import inches
    from ..terminal.pictures import draw

    picture_path(out)
    if instance is None and reading != Reading():
        raise InputError("--format and --units describe the file of --instance, which is missing")
    options = {
        "instance": None if instance is None else resolve(instance, **reading._asdict()),
        "highlight": highlight or None,
        "point": point,
        "objectives": None if objectives is None else names(objectives),
        "optimum": optimum,
        "relative": relative,
    }
    given = {name: value for name, value in options.items() if value is not None}
    draw(sources, kind, width, given)
    figure = plt.gcf()
    try:
        if height is not None:
            figure.set_figheight(inches(height, "height"))
        note(f"Wrote {save(figure, out, dpi=dpi)}")
    finally:
        plt.close(figure)
