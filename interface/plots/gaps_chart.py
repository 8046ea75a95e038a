"""How far each heuristic ends from the optimum, instance by instance."""

from itertools import cycle
from typing import TYPE_CHECKING, Final

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from ...problem.errors import InputError
from . import style
from .style import require_columns

if TYPE_CHECKING:
    import pandas as pd

_COLUMNS: Final = (
    *("instance", "heuristic", "proven", "best_known"),
    *("best", "worst", "gap", "failures"),
)


def gaps(
    table: "pd.DataFrame",
    *,
    relative: bool | None = None,
    width: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw each heuristic's mean gap on each instance, on a line from its best run to its worst.

    Args:
        table: What `compare` returned, or the `summary` of any saved experiment.
        relative: Gaps in per cent, or in the goal's own unit. Default: per cent, unless a best
            known value is below 1, as an index usually is.
        width: Of a new figure, in inches. Default: a journal's column.
        ax: Where to draw, instead of on a new figure.

    Returns: The axes. An unproven instance is starred: its gaps are to the best known value.
    Raises: `InputError` for another kind of table, or a relative gap to a best value of 0.

    Examples:
        >>> ax = dfjsp.plots.gaps(dfjsp.benchmarks.compare("table8-04", "cga", runs=3))
    """
    require_columns(table, _COLUMNS, "gaps", "compare")
    scale, relative = gap_scale(table, relative)
    instances = list(dict.fromkeys(table["instance"]))
    heuristics = list(dict.fromkeys(table["heuristic"]))
    spread = table.assign(
        row=table["instance"].map(instances.index),
        gap=table["gap"] * scale,
        low=(table["best"] - table["best_known"]).abs() * scale,
        high=(table["worst"] - table["best_known"]).abs() * scale,
    )
    pitch = max(0.16, 0.03 + 0.075 * len(heuristics), min(0.4, 1.2 / len(instances)))
    height = 0.75 + 0.04 * len(heuristics) + pitch * len(instances)
    with style.canvas(ax, width, height) as ax:
        keys = _draw_heuristics(ax, spread, heuristics)
        _draw_frame(ax, instances, set(table["instance"][~table["proven"].astype(bool)]), relative)
        style.legend_above(ax, keys, heuristics)
    return ax


def gap_scale(
    table: "pd.DataFrame", relative: bool | None
) -> tuple["pd.Series[float] | int", bool]:
    """What each row's gap is multiplied by, and whether that makes it a percentage."""
    size = table["best_known"].abs()
    relative = not (size < 1).any() if relative is None else relative
    if relative and (size == 0).any():
        name = table["instance"][size == 0].iloc[0]
        raise InputError(f"gaps: the best value of {name!r} is 0, so it has no relative gap")
    return 100 / size if relative else 1, relative


def _draw_heuristics(ax: Axes, table: "pd.DataFrame", heuristics: list[str]) -> list[Artist]:
    keys: list[Artist] = []
    offsets = 0.84 * ((np.arange(len(heuristics)) + 0.5) / len(heuristics) - 0.5)
    looks = zip(heuristics, offsets, cycle(style.LINES), cycle(style.MARKERS), strict=False)
    for name, offset, colour, marker in looks:
        own = table[table["heuristic"] == name]
        heights = own["row"] + offset
        ax.hlines(heights, own["low"], own["high"], color=colour, linewidth=0.8)
        keys += ax.plot(own["gap"], heights, ls="", marker=marker, ms=3.5, color=colour, zorder=3)
        for height, failures in zip(heights, own["failures"], strict=True):
            if failures:
                look = {"va": "center", "color": colour, "fontsize": 0.85 * style.small()}
                beside = ax.get_yaxis_transform()
                ax.text(1.01, height, f"{failures:.0f} failed", look, transform=beside)
    return keys


def _draw_frame(ax: Axes, instances: list[str], unproven: set[str], relative: bool) -> None:
    labels = [style.printable(name, 21) + "*" * (name in unproven) for name in instances]
    ax.set_yticks(range(len(instances)), labels, **style.literal(*labels))
    for row in range(0, len(instances), 2):
        ax.axhspan(row - 0.5, row + 0.5, color="#F4F4F4", linewidth=0, zorder=0)
    ax.axvline(0, color=style.INK, linewidth=0.6, zorder=1)
    ax.set_ylim(len(instances) - 0.5, -0.5)
    ax.set_xlabel(
        f"Gap to the optimum{' (%)' * relative}"
        + ("\n* to the best known value" if unproven else "")
    )
    widest = ax.dataLim.x1 if ax.dataLim.x1 > 0 else 1
    ax.set_xlim(-0.03 * widest, 1.04 * widest)
    ax.tick_params(axis="y", length=0)
    ax.spines["left"].set_visible(False)
    ax.grid(axis="x", color=style.FAINT, linewidth=0.4)
    ax.set_axisbelow(True)
