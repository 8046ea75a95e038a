"""What all pictures share: sizes, colours, and a way to print names as they are written."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from itertools import cycle
from typing import TYPE_CHECKING, Any, Final
from unicodedata import east_asian_width

import matplotlib as mpl
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.font_manager import fontManager
from matplotlib.legend import Legend
from matplotlib.transforms import offset_copy

from ...problem.errors import InputError
from ...problem.numbers import non_negative

if TYPE_CHECKING:
    from ...benchmarks import Experiment

# Widths in inches: one column of a two-column journal, and both.
_COLUMN: Final = 3.5
_PAGE: Final = 7.0

# Both palettes are made for colour-blind readers: Okabe and Ito's for lines and markers, and Paul
# Tol's light one for areas under black text. Markers repeat the colour for print in grey. Each
# fill after Tol's seven is the light colour that is farthest from all before it, by CIE94.
LINES: Final = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
MARKERS: Final = ("o", "s", "^", "D", "v", "P", "X", "*")
DASHES: Final = ("-", (0, (4, 1.5)), (0, (1, 1)), (0, (5, 1, 1, 1)))
FILLS: Final = (
    *("#77AADD", "#EE8866", "#EEDD88", "#44BB99", "#FFAABB", "#99DDFF", "#AAAA00"),
    *("#CC55BB", "#77FF99", "#DDAAFF", "#339922", "#6677EE", "#00FFEE", "#EE4477"),
    *("#0099AA", "#998866", "#77CC55", "#EEAA44", "#9988AA", "#BBBB99"),
)
INK: Final = "#222222"
MUTED: Final = "#666666"
FAINT: Final = "#E2E2E2"
ALARM: Final = "#B2182B"

_JOURNAL: Final[dict[Any, Any]] = {
    "font.size": 8,
    "axes.titlesize": 8,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "lines.linewidth": 1.2,
    "lines.markersize": 4,
    "hatch.linewidth": 0.6,
}
# Matplotlib's own font has no Chinese, Japanese or Korean. These come with the usual systems.
_FALLBACK_FONTS: Final = (
    "Noto Sans CJK SC",
    "Noto Sans CJK JP",
    "WenQuanYi Micro Hei",
    "Microsoft YaHei",
    "Malgun Gothic",
    "PingFang SC",
    "Arial Unicode MS",
)


def line_looks() -> Iterator[tuple[str, Any, str]]:
    """A colour, dashes and a marker for each of any number of lines."""
    return zip(cycle(LINES), cycle(DASHES), cycle(MARKERS))


@contextmanager
def canvas(
    ax: Axes | None, width: float | None, height: float, *, wide: bool = False
) -> Iterator[Axes]:
    """The caller's axes in the caller's style, or a new figure in a journal's."""
    if ax is not None:
        if width is not None:
            raise InputError("width is that of a new figure, so it cannot be given with ax")
        yield ax
        return
    import matplotlib.pyplot as plt

    width = (_PAGE if wide else _COLUMN) if width is None else inches(width, "width")
    # Made outside the context, whose end would undo the settings of a notebook's first figure.
    figure = plt.figure(figsize=(width, height), dpi=150, layout="constrained")
    with mpl.rc_context(_JOURNAL):
        ax = figure.add_subplot()
        ax.tick_params(labelsize=7, width=0.6, length=2.5)
        yield ax


def inches(length: float, place: str) -> float:
    """The length, if a figure can have it."""
    if not 1 <= non_negative(length, place) <= 200:
        raise InputError(f"{place} is in inches and must be from 1 to 200, not {length:g}")
    return length


def literal(*names: str) -> dict[str, Any]:
    """Text properties for these names, under which `$`, `_` and backslashes are only characters."""
    east_asian = any(east_asian_width(character) == "W" for name in names for character in name)
    families = [*mpl.rcParams["font.family"], *(_installed_fallbacks() if east_asian else ())]
    return {"parse_math": False, "usetex": False, "fontfamily": families}


@cache
def _installed_fallbacks() -> list[str]:
    installed = set(fontManager.get_font_names())
    return [name for name in _FALLBACK_FONTS if name in installed]


def printable(name: object, limit: int = 30) -> str:
    """A name on one line. A long one loses its middle, for names tend to differ at the ends."""
    text = "".join(c if c.isprintable() else " " for c in str(name))
    half = (limit - 1) // 2
    return text if len(text) <= limit else f"{text[:half]}…{text[-half:]}"


def small() -> float:
    """The size, in points, of text that is secondary."""
    return 0.875 * float(mpl.rcParams["font.size"])


def size_in_points(ax: Axes) -> tuple[float, float]:
    """The width and height of the axes, before any layout."""
    return ax.bbox.width * 72 / ax.figure.dpi, ax.bbox.height * 72 / ax.figure.dpi


def legend_above(ax: Axes, handles: Sequence[Artist], names: Sequence[str]) -> Legend:
    """A legend over the axes, where it hides no data, in as many columns as fit."""
    labels = [printable(name) for name in names]
    columns = next(
        (n for n in range(len(labels), 1, -1) if _legend_width(labels, n) < size_in_points(ax)[0]),
        1,
    )
    legend = ax.legend(
        handles,
        ["-"] * len(labels),  # Matplotlib would drop a label that starts with an underscore.
        loc="lower left",
        bbox_to_anchor=(0, 1),
        bbox_transform=offset_copy(ax.transAxes, ax.get_figure(root=True), y=3, units="points"),
        ncols=columns,
        fontsize=small(),
        frameon=False,
        borderpad=0,
        borderaxespad=0,
        handlelength=1.5,
        handletextpad=0.4,
        columnspacing=1.1,
        labelspacing=0.3,
    )
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set(text=label, **literal(label))
    return legend


def _legend_width(labels: list[str], columns: int) -> float:
    rows = -(-len(labels) // columns)
    longest = [max(map(len, labels[first : first + rows])) for first in range(0, len(labels), rows)]
    return small() * sum(0.55 * characters + 2.8 for characters in longest)


def objective_label(objective: str) -> str:
    """An objective's name for an axis."""
    return objective.replace("_", " ").capitalize()


def require_experiment(source: object) -> "Experiment":
    """Refuse anything but an experiment, and say where to get one."""
    from ...benchmarks import Experiment

    if not isinstance(source, Experiment):
        raise InputError(
            f"expected an experiment, not {type(source).__name__}; give compare a folder as `out`, "
            "and pass what read_experiment returns for it"
        )
    return source


def require_columns(table: object, columns: Iterable[str], picture: str, origin: str) -> None:
    """Refuse anything but a table with rows and these columns, and say where to get one."""
    import pandas as pd

    if not isinstance(table, pd.DataFrame):
        raise InputError(f"{picture}: expected the table of {origin}, not {type(table).__name__}")
    if missing := [name for name in columns if name not in table]:
        raise InputError(f"{picture}: the table has no {', '.join(missing)}; use that of {origin}")
    if table.empty:
        raise InputError(f"{picture}: the table has no rows")
