"""The main effects of a Taguchi experiment: the paper's Figure 8."""

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes

from ...problem.display import cell_text
from . import style
from .style import require_columns

if TYPE_CHECKING:
    import pandas as pd


def main_effects(
    table: "pd.DataFrame", *, width: float | None = None, ax: Axes | None = None
) -> Axes:
    """Draw the signal-to-noise ratio of each level of each parameter, and mark the chosen ones.

    Args:
        table: What `tune` returned.
        width: Of a new figure, in inches. Default: a journal's column.
        ax: Where to draw, instead of on a new figure.

    Returns: The axes.
    Raises: `InputError` if the table is not from `tune`.

    Examples:
        >>> ax = dfjsp.plots.main_effects(dfjsp.benchmarks.tune("table8-04", runs=1))
    """
    require_columns(table, ("factor", "level", "sn_ratio", "chosen"), "main effects", "tune")
    factors = list(dict.fromkeys(table["factor"]))
    table = table.assign(group=table["factor"].map(factors.index)).sort_values(["group", "level"])
    # The factors stand side by side on one axis, so that their effects share a scale.
    table["x"] = np.arange(len(table)) + 0.4 * table["group"]
    with style.canvas(ax, width, 2.3, wide=len(table) > 12) as ax:
        for group, levels in table.groupby("group"):
            ax.plot(levels["x"], levels["sn_ratio"], color=style.LINES[0], marker="o", mfc="white")
            if group:
                ax.axvline(levels["x"].min() - 0.7, color=style.FAINT, linewidth=0.8, zorder=0)
        picked = table[table["chosen"].astype(bool)]
        [chosen] = ax.plot(picked["x"], picked["sn_ratio"], "o", color=style.LINES[1], ms=5)
        mean = ax.axhline(table["sn_ratio"].mean(), color=style.MUTED, ls="--", lw=0.6, zorder=1)
        ax.set_xticks(table["x"], map(cell_text, table["level"]), fontsize=0.93 * style.small())
        ax.set(xlim=(-0.7, table["x"].max() + 0.7), ylabel="Signal-to-noise ratio (dB)")
        ax.ticklabel_format(axis="y", useOffset=False)
        _name_factors(ax, factors, table.groupby("group")["x"].mean().tolist())
        style.legend_above(ax, [chosen, mean], ["chosen level", "overall mean"])
    return ax


def _name_factors(ax: Axes, factors: list[str], middles: list[float]) -> None:
    below = ax.secondary_xaxis("bottom")
    labels = [style.printable(name).replace("_", "\n", 1).replace("_", " ") for name in factors]
    below.set_xticks(middles, labels, fontsize=style.small(), **style.literal(*labels))
    below.tick_params(length=0, pad=2.3 * style.small())
    below.spines["bottom"].set_visible(False)
