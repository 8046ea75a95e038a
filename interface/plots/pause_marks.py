"""Set-ups and downtime in a Gantt chart."""

from typing import Any, Final

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path

from .layout import GanttLayout

# They differ in shape and texture, so that print in grey keeps them apart. Both lie over the
# operations and under their names, which shows where an infeasible schedule runs into them.
_LOOKS: Final[dict[str, tuple[str, dict[str, Any]]]] = {
    "setup": ("set-up", {"facecolor": "#3A3A3A", "linewidth": 0, "zorder": 2.7}),
    "downtime": (
        "downtime",
        {
            "facecolor": "#00000010",
            "edgecolor": "#8A8A8A",
            "hatch": "xxxxxx",
            "linewidth": 0.35,
            "zorder": 2.2,
        },
    ),
}


def draw_pauses(ax: Axes, layout: GanttLayout) -> dict[str, Artist]:
    """Draw both kinds, and give the keys for a legend."""
    keys: dict[str, Artist] = {}
    for kind, (name, look) in _LOOKS.items():
        boxes = [
            (p.left, p.right, p.top, p.top + p.height) for p in layout.pauses if p.kind == kind
        ]
        if boxes:
            outlines = [[(a, top), (b, top), (b, low), (a, low)] for a, b, top, low in boxes]
            # One path for all, since a collection would work out the hatching anew for each.
            path = Path.make_compound_path_from_polys(np.array(outlines, dtype=float))
            ax.add_artist(PathPatch(path, gid=kind, in_layout=False, **look))
            keys[name] = Patch(**look)
    return keys
