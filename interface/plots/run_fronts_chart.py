"""The points that heuristics have found, over the exact front."""

from collections.abc import Sequence
from itertools import cycle
from typing import TYPE_CHECKING

from matplotlib.artist import Artist
from matplotlib.axes import Axes

from ...problem.errors import InputError
from ...problem.objectives import sense
from . import style
from .front_chart import axes_for, staircase

if TYPE_CHECKING:
    import pandas as pd

    from ...benchmarks import Experiment


def run_fronts(
    experiment: "Experiment",
    *,
    instance: str | None = None,
    objectives: Sequence[str] | None = None,
    width: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw each run's non-dominated points over the front of one instance.

    Args:
        experiment: What `read_experiment` returned, for a comparison with a `front`.
        instance: Its name. Needed if the experiment has several.
        objectives: Two of the front's. Default: its first two.
        width: With `ax`, as in `gaps`.

    Returns: The axes. The legend marks points that came without schedules as unchecked.
    Raises: `InputError` if there is no front, or for an unknown instance or objective.

    Examples:
        >>> both = ["delivery_time", "pollution"]
        >>> table = dfjsp.benchmarks.compare("table8-04", "cga", runs=2, front=both, out="fronts")
        >>> ax = dfjsp.plots.run_fronts(dfjsp.benchmarks.read_experiment("fronts"))
    """
    known = list(style.require_experiment(experiment).instances)
    if instance is None and len(known) != 1:
        raise InputError(f"instance: choose one from {', '.join(known)}")
    instance = known[0] if instance is None else instance
    front, summary = experiment.front(instance), experiment.summary
    names = list(front.columns[:2] if objectives is None else objectives)
    if len(names) != 2 or len(set(names) & set(front.columns)) != 2:
        raise InputError(f"objectives: list two of {', '.join(front.columns)}")
    points = experiment.points[experiment.points["instance"] == instance]
    is_complete = summary["front_complete"][summary["instance"] == instance].all()
    with style.canvas(ax, width, 2.8) as ax:
        exact = front[names].to_numpy(float)
        keys: list[Artist] = [
            ax.scatter(exact[:, 0], exact[:, 1], s=7, c=style.INK, lw=0, zorder=4)
        ]
        labels = ["exact front" if is_complete else "best known front"]
        if len(front.columns) == 2:
            staircase(ax, names, exact, style.INK)
        turns = zip(cycle(style.LINES), cycle(style.MARKERS))
        looks = {name: next(turns) for name in summary["heuristic"].unique()}
        for name, own in points.groupby("heuristic", sort=False):
            shown, (colour, marker) = _non_dominated(own, list(front.columns))[names], looks[name]
            x, y = shown.drop_duplicates().to_numpy(float).T
            keys.append(ax.scatter(x, y, 26, marker=marker, fc="none", ec=colour, lw=0.7, zorder=3))
            checked = own["checked"].all()
            labels.append(str(name) if checked else f"{style.printable(name, 18)} (unchecked)")
        axes_for(ax, names, exact)
        style.legend_above(ax, keys, labels)
    return ax


def _non_dominated(points: "pd.DataFrame", objectives: list[str]) -> "pd.DataFrame":
    """Within each run. A population also has points that are far from any front."""
    import moocore
    import pandas as pd

    signs = [sense(name) for name in objectives]
    is_kept = pd.Series(False, points.index)
    for _, run in points.groupby("run"):
        is_kept[run.index] = moocore.is_nondominated(run[objectives].to_numpy(float) * signs)
    return points[is_kept]
