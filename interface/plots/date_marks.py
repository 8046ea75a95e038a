"""Due dates, deadlines and lateness in a Gantt chart."""

from typing import Any, Final

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from . import style
from .layout import GanttLayout

_MARKS: Final = {"due": ("due date", "v"), "deadline": ("deadline", "s")}
_LATE: Final[dict[str, Any]] = {"facecolor": "#FBE3E3", "edgecolor": style.ALARM, "linewidth": 0.6}


def draw_dates(ax: Axes, layout: GanttLayout, colours: dict[str, str]) -> dict[str, Artist]:
    """Mark each date in its order's colour, and give the keys for a legend."""
    keys: dict[str, Artist] = {}
    for date, (name, marker) in _MARKS.items():
        if bars := [bar for bar in layout.dates if bar.date == date]:
            places = [bar.start for bar in bars], [bar.top + bar.height / 2 for bar in bars]
            faces = [colours.get(bar.order, style.FAINT) for bar in bars]
            marks = ax.scatter(*places, s=18, c=faces, marker=marker, ec=style.INK, lw=0.5)
            marks.set(zorder=4, clip_on=False, gid=date)
            keys[name] = Line2D([], [], ls="", marker=marker, mfc="white", mec=style.INK, mew=0.5)
    if late := [bar for bar in layout.dates if bar.delay]:
        spans = [(bar.start, bar.end, bar.top, bar.top + bar.height) for bar in late]
        outlines = [[(a, top), (b, top), (b, bottom), (a, bottom)] for a, b, top, bottom in spans]
        ax.add_collection(PolyCollection(outlines, zorder=2, gid="late", **_LATE), autolim=False)
        keys["late"] = Patch(**_LATE)
    return keys
