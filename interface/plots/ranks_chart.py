"""Demšar's critical-difference diagram."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from matplotlib.axes import Axes

from ...problem.errors import InputError
from . import style

if TYPE_CHECKING:
    import pandas as pd


def critical_difference(
    table: "pd.DataFrame",
    *,
    indicator: str | None = None,
    width: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the heuristics' mean ranks, with a bar across those that do not differ significantly.

    Args:
        table: What `compare` returned, for at least three heuristics and two instances.
        indicator: What to rank on, as in `dfjsp.benchmarks.ranks`.
        width: With `ax`, as in `gaps`.

    Returns: The axes. If Friedman's test finds no difference, one bar crosses all heuristics.
    Raises: `InputError` for another kind of table, or too few heuristics or instances.

    Examples:
        >>> three = {"a": "cga", "b": "ga-topkor", "c": "ga-vikor"}
        >>> table = dfjsp.benchmarks.compare(["table8-03", "table8-04"], three, runs=2, workers=1)
        >>> ax = dfjsp.plots.critical_difference(table)
    """
    from ...benchmarks import ranks, significance
    from ...benchmarks.experiment.ranking import LEVEL

    tests, ranked = significance(table, indicator), ranks(table, indicator)
    friedman = tests[tests["test"] == "friedman"]
    if friedman.empty or ranked["instances"].iloc[0] < 2:
        raise InputError("ranks need three heuristics, and two instances on which all have results")
    test, distance = friedman.iloc[0], float(ranked["critical_difference"].iloc[0])
    means = ranked["mean_rank"].tolist()
    bars = list(_alike(means, distance if test["p_holm"] < LEVEL else len(means)))
    depth = 0.5 * len(bars) + (len(means) + 1) // 2 + 0.5
    with style.canvas(ax, width, 0.95 + 0.17 * depth) as ax:
        for level, span in enumerate(bars, 1):
            ax.plot(span, [0.5 * level] * 2, color=style.LINES[1], lw=2.5, zorder=3, clip_on=False)
        _name_heuristics(ax, ranked["heuristic"].tolist(), means, below=0.5 * len(bars))
        ax.set(xlim=(0.9, len(means) + 0.1), ylim=(depth, 0), yticks=[])
        ax.set_xticks(range(1, len(means) + 1))
        ax.tick_params(top=True, labeltop=True, bottom=False, labelbottom=False)
        ax.spines[:].set_visible(False)
        ax.spines["top"].set_visible(True)
        ax.set_title(f"Mean rank by {test['indicator'].replace('_', ' ')}")
        figures = f"Friedman p = {test['p_holm']:.2g}, critical difference {distance:.2f}"
        ax.set_xlabel(f"{test['n']} instances\n{figures}", fontsize=style.small())
    return ax


def _alike(means: Sequence[float], distance: float) -> Iterator[tuple[float, float]]:
    """The ends of each largest group whose ranks are nearer than the distance."""
    reached = 0
    for first, low in enumerate(means):
        last = max(place for place, high in enumerate(means) if high - low < distance)
        if last > max(first, reached):
            reached = last
            yield low - 0.03, means[last] + 0.03


def _name_heuristics(ax: Axes, names: list[str], means: list[float], below: float) -> None:
    """The better half to the left and the other to the right, so that no lines cross."""
    for place, (name, mean) in enumerate(zip(names, means, strict=True)):
        is_left = place < len(names) / 2
        edge, line = (0.9, place + 1) if is_left else (len(names) + 0.1, len(names) - place)
        ax.plot([mean, mean, edge], [0, below + line, below + line], color=style.INK, lw=0.7)
        label = f"{style.printable(name, 17)} ({mean:.2f})"
        ax.annotate(
            label,
            (edge, below + line),
            (-2 if is_left else 2, 0),
            textcoords="offset points",
            ha="right" if is_left else "left",
            va="center",
            fontsize=style.small(),
            annotation_clip=False,
            **style.literal(label),
        )
