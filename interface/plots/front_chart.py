"""A Pareto front, as a scatter plot or in parallel coordinates."""

from collections.abc import Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from ...problem.display import cell_text
from ...problem.errors import InputError
from ...problem.front import Front, Point
from ...problem.objectives import known_objective, sense
from . import style

_Values = NDArray[np.float64]


def front(
    front: Front,
    *,
    objectives: Sequence[str] | None = None,
    highlight: Point | None = None,
    width: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw a front: a scatter plot for two or three objectives, parallel coordinates for more.

    Args:
        front: What `pareto` or `read_front` returned.
        objectives: Which to show, in this order; a third is the colour. Default: the front's.
        highlight: A point to mark, such as a compromise.
        width: Of a new figure, in inches. Default: a journal's column.
        ax: Where to draw, instead of on a new figure.

    Returns: The axes. Unproven points are hollow or dashed, and an incomplete front says so.
    Raises: `InputError` for unsuitable `objectives`, or a `highlight` that is not a point.

    Examples:
        >>> ax = dfjsp.plots.front(dfjsp.pareto(dfjsp.read("figure3"), ["pollution", "quality"]))
    """
    names = _checked_names(front, objectives)
    if not isinstance(highlight, Point | None):
        raise InputError(f"highlight must be a point, such as front[0], not {highlight!r}")
    values = np.array([[point.objectives[name] for name in names] for point in front], float)
    proven = np.array([point.proven for point in front])
    chosen = np.array([highlight.objectives[name] for name in names], float) if highlight else None
    with style.canvas(ax, width, 2.6) as ax:
        if len(names) > 3:
            keys = _parallel(ax, names, values, proven, chosen)
        else:
            keys = _scatter(ax, names, values, proven, chosen)
        if len(names) == 2 and set(names) == set(front.objectives):
            staircase(ax, names, values, style.LINES[0])
        if not front.complete:
            keys["incomplete front"] = Line2D([], [], linestyle="")
        if keys:
            style.legend_above(ax, list(keys.values()), list(keys))
    return ax


def _checked_names(front: Front, objectives: Sequence[str] | None) -> list[str]:
    if not isinstance(front, Front):
        raise InputError(f"front: expected a Front, not {type(front).__name__}")
    if not front.points:
        raise InputError("front: there are no points to draw")
    listed = [objectives] if isinstance(objectives, str) else objectives or front.objectives
    names = [known_objective(name, "objectives") for name in listed]
    if len(names) < 2 or len(set(names)) < len(names):
        raise InputError(f"objectives: list two or more different ones, not {', '.join(names)}")
    return names


def _label(objective: str) -> str:
    return style.objective_label(objective) + (" (higher is better)" * (sense(objective) < 0))


def _ticks(values: _Values) -> MaxNLocator:
    whole = bool(np.all(values == values.round()))
    return MaxNLocator("auto", steps=[1, 2, 5, 10], integer=whole, min_n_ticks=1)


def axes_for(ax: Axes, names: list[str], values: _Values) -> None:
    """Labels, ticks and a grid for the first two objectives."""
    ax.set(xlabel=_label(names[0]), ylabel=_label(names[1]))
    ax.xaxis.set_major_locator(_ticks(values[:, 0]))
    ax.yaxis.set_major_locator(_ticks(values[:, 1]))
    ax.grid(color=style.FAINT, linewidth=0.4)
    ax.set_axisbelow(True)


def _scatter(
    ax: Axes, names: list[str], values: _Values, proven: NDArray[np.bool_], chosen: _Values | None
) -> dict[str, Artist]:
    size = 20 if len(values) < 60 else 9
    if len(names) == 2:
        edge = style.LINES[0]
        faces = [edge if known else "white" for known in proven]
        ax.scatter(values[:, 0], values[:, 1], s=size, c=faces, ec=edge, lw=0.7, zorder=3)
    else:
        edge = _scatter_in_colour(ax, names[2], values, proven, size)
    axes_for(ax, names, values)
    keys: dict[str, Artist] = {}
    if not proven.all():
        keys["not proven"] = Line2D([], [], ls="", marker="o", mfc="white", mec=edge, mew=0.7)
    if chosen is not None:
        [keys["chosen"]] = ax.plot(*chosen[:2], "s", ms=8.5, mfc="none", mew=1.2, zorder=4)
        keys["chosen"].set(markeredgecolor=style.LINES[1])
    return keys


def _scatter_in_colour(
    ax: Axes, name: str, values: _Values, proven: NDArray[np.bool_], size: float
) -> str:
    x, y, shade = values.T
    dots = ax.scatter(x, y, s=size, c=shade, cmap="viridis", ec=style.INK, lw=0.3, zorder=3)
    ax.scatter(x[~proven], y[~proven], s=size / 3, c="white", linewidths=0, zorder=3)
    bar = ax.figure.colorbar(dots, ax=ax, label=_label(name), ticks=_ticks(shade), pad=0.03)
    bar.ax.tick_params(labelsize=style.small(), width=0.6, length=2.5)
    return style.INK


def staircase(ax: Axes, names: list[str], values: _Values, colour: str) -> None:
    """The border of what the points dominate. No schedule lies on a straight line between two."""
    best_first = values[np.argsort(sense(names[0]) * values[:, 0])]
    ax.plot(*best_first.T, drawstyle="steps-post", color=colour, lw=0.7, alpha=0.5)


def _parallel(
    ax: Axes, names: list[str], values: _Values, proven: NDArray[np.bool_], chosen: _Values | None
) -> dict[str, Artist]:
    senses = np.array([sense(name) for name in names])
    shown = senses * (values if chosen is None else np.vstack([values, chosen]))
    best, worst = shown.min(axis=0), shown.max(axis=0)
    heights = np.divide(worst - shown, worst - best, out=np.ones_like(shown), where=worst > best)
    columns = np.arange(len(names))
    lines = LineCollection(
        [np.column_stack([columns, row]) for row in heights[: len(values)]],
        array=heights[: len(values), 0],
        cmap="viridis_r",
        clim=(-0.15, 1),
        linewidths=1 if len(values) < 30 else 0.5,
        linestyles=["-" if known else "--" for known in proven],
        alpha=float(np.clip(6 / np.sqrt(len(values)), 0.15, 0.9)),
    )
    ax.add_collection(lines, autolim=False)
    _draw_axes(ax, names, senses * best, senses * worst)
    keys: dict[str, Artist] = {}
    if not proven.all():
        keys["not proven"] = Line2D([], [], color=style.MUTED, linestyle="--", linewidth=0.8)
    if chosen is not None:
        [keys["chosen"]] = ax.plot(heights[-1], color=style.LINES[1], lw=1.8, marker="s", zorder=4)
    return keys


def _draw_axes(ax: Axes, names: list[str], best: _Values, worst: _Values) -> None:
    """One upright axis for each objective, with its best value at the top."""
    ax.vlines(range(len(names)), 0, 1, color=style.INK, linewidth=0.7, zorder=3)
    for column in range(len(names)):
        for value, height, side in ((best[column], 1.03, "bottom"), (worst[column], -0.04, "top")):
            ax.text(
                column, height, cell_text(float(value)), ha="center", va=side, size=style.small()
            )
    ax.set_xticks(range(len(names)), [style.objective_label(n).replace(" ", "\n") for n in names])
    ax.set_yticks([0, 1], ["worst", "best"], color=style.MUTED, fontstyle="italic")
    ax.set(xlim=(-0.15, len(names) - 0.8), ylim=(-0.1, 1.11))
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
