"""A schedule as a Gantt chart."""

import textwrap
from collections.abc import Iterable, Sequence
from itertools import cycle
from math import inf
from typing import TYPE_CHECKING, Final

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from ...problem.checker import Verdict
from ...problem.errors import InputError, suggestion
from ...problem.formats import as_schedule
from ...problem.formats.schedule_reading import judge
from ...problem.formats.schedules.options import AS_WRITTEN, ScheduleReading
from ...problem.front import Point
from ...problem.instance import Instance
from ...problem.result import Result
from ...problem.schedule import Schedule
from . import style
from .bar_labels import BarLabel, spellings
from .date_marks import draw_dates
from .layout import Bar, GanttLayout, lay_out
from .pause_marks import draw_pauses

if TYPE_CHECKING:
    import pandas as pd

_VIOLATIONS_SHOWN: Final = 4


def gantt(
    schedule: "Result | Point | Verdict | Schedule | pd.DataFrame",
    instance: Instance | None = None,
    *,
    highlight: Iterable[str] = (),
    width: float | None = None,
    ax: Axes | None = None,
    layout: str = "priority",
    count_from: int | None = None,
    fill_gaps: bool = False,
    tolerance: float = 0,
) -> Axes:
    """Draw a schedule by unit and machine, with each order's transport as an arrow.

    Due dates and deadlines are marked under each unit, with a bar for as long as an order is late.
    A set-up is a dark strip before its operation, and downtime is cross-hatched in grey.

    Args:
        schedule: A result, a point of a front, a verdict of `check`, or any schedule.
        instance: Checks the schedule and adds the idle machines. A bare schedule needs it for
            its transport, set-ups, downtime and violations, and for its times if it has none.
        highlight: Names of orders to follow. The others turn grey.
        width: Of a new figure, in inches. Default: a journal's column, or from six orders on its
            page. The figure is as tall as the chart needs.
        ax: Where to draw, instead of on a new figure.
        layout: With `count_from`, `fill_gaps` and `tolerance`: how to read the schedule, as in
            `check`. They need the instance.

    Returns: The axes. Operations that break a rule are hatched, and the first violations listed.
    Raises: `InputError` for a schedule that cannot be drawn, or an unknown order to highlight.

    Examples:
        >>> ax = dfjsp.plots.gantt(dfjsp.solve(dfjsp.read("figure3")), highlight=["O1"])
    """
    reading = ScheduleReading(layout, count_from, fill_gaps, tolerance).checked()
    chart, violations = _checked_layout(schedule, instance, reading)
    colours = _colours(chart, [highlight] if isinstance(highlight, str) else [*highlight])
    row_inches = min(0.18, max(0.115, 8 / chart.height))
    notes = 0.15 + 0.2 * min(len(violations), _VIOLATIONS_SHOWN + 1) if violations else 0
    keyed = bool(chart.dates or chart.pauses)
    legend = 0.15 * keyed + 0.02 * len(colours) * (8 < len(colours) <= len(style.FILLS))
    height = 0.55 + chart.height * row_inches + notes + legend
    with style.canvas(ax, width, height, wide=len(chart.orders) > 5) as ax:
        _draw_rows(ax, chart)
        _draw_bars(ax, chart, colours)
        keys = draw_pauses(ax, chart) | draw_dates(ax, chart, colours)
        _name_orders(ax, chart, colours)
        _add_legend(ax, chart, colours, keys)
        if violations:
            _list_violations(ax, violations)
    return ax


def _checked_layout(
    source: object, instance: Instance | None, reading: ScheduleReading
) -> tuple[GanttLayout, Sequence[str]]:
    if not isinstance(instance, Instance | None):
        raise InputError(f"gantt: instance must be an Instance, not {type(instance).__name__}")
    if instance is None and reading != AS_WRITTEN:
        raise InputError("gantt: a layout, a numbering, gaps and a tolerance need the instance too")
    if instance is not None and not isinstance(source, Verdict):
        source = judge(instance, source, reading)
    schedule = as_schedule(source)
    if isinstance(source, Verdict):
        layout = lay_out(source.schedule, source.deliveries, source.faulty, instance, source.pauses)
        return layout, source.violations
    if isinstance(source, Result | Point):
        return lay_out(schedule, source.deliveries, pauses=source.pauses), ()
    if any(step.start is None or step.end is None for step in schedule):
        raise InputError("gantt: the schedule lacks start or end times; give its instance too")
    return lay_out(schedule), ()


def _colours(layout: GanttLayout, highlight: Sequence[str]) -> dict[str, str]:
    """The colours of the orders that have one."""
    orders = layout.orders
    if not highlight:
        return dict(zip(orders, layout.colours, strict=True))
    for name in highlight:
        if name not in orders:
            raise InputError(f"highlight: no order is named {name!r}; {suggestion(name, orders)}")
    return dict(zip(highlight, cycle(style.FILLS), strict=False))


def _draw_rows(ax: Axes, layout: GanttLayout) -> None:
    size = min(style.small(), 0.85 * style.size_in_points(ax)[1] / layout.height + 1)
    named = [row for row in layout.rows if row.kind != "unit"]
    ax.set_yticks(
        [row.top + row.height / 2 for row in named],
        [style.printable(row.label, 19) for row in named],
        fontsize=size,
        **style.literal(*(row.label for row in named)),
    )
    for row, label in zip(named, ax.get_yticklabels(), strict=True):
        if row.kind != "machine":
            label.set(color=style.MUTED, fontstyle="italic")
    for row in layout.rows:
        if row.kind == "unit":
            ax.axhspan(row.top + 0.05, row.top + 0.95, color="#F0F0F0", linewidth=0, zorder=1)
            name, margin = style.printable(row.label, 45), ax.get_yaxis_transform()
            text = ax.text(0.008, row.top + 0.5, name, transform=margin, **style.literal(row.label))
            text.set(va="center_baseline", fontsize=size, fontweight="bold", in_layout=False)
    ax.set(xlim=(layout.begin, layout.end), ylim=(layout.height, 0), xlabel="Time")
    whole = all(float(bar.end).is_integer() for bar in layout.bars)
    ax.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=whole))
    ax.tick_params(axis="y", length=0)
    ax.spines[["left", "top", "right"]].set_visible(False)
    ax.grid(axis="x", color=style.FAINT, linewidth=0.4)
    ax.set_axisbelow(True)


def _draw_bars(ax: Axes, layout: GanttLayout, colours: dict[str, str]) -> None:
    tip = 0.012 * (layout.end - layout.begin)
    line = 0.35 if len(layout.bars) < 400 else 0.15
    # Sound bars step back where there are faulty ones to find.
    strength = 0.5 if any(bar.faulty for bar in layout.bars) else 1
    lasting = [bar for bar in layout.bars if bar.end != bar.start]
    sound = PolyCollection(
        [_outline(bar, tip) for bar in lasting],
        facecolors=[_tint(colours.get(bar.order, style.FAINT), strength) for bar in lasting],
        edgecolors=["#444444" if bar.order in colours else "#AAAAAA" for bar in lasting],
        linewidths=line,
        zorder=2,
        gid="bars",
    )
    faulty = PolyCollection(
        [_outline(bar, tip) for bar in lasting if bar.faulty],
        facecolors="none",
        edgecolors=style.ALARM,
        linewidths=1.1,
        hatch="/////",
        zorder=2.5,
        gid="violations",
    )
    ax.add_collection(sound, autolim=False)
    ax.add_collection(faulty, autolim=False)
    for bar in layout.bars:
        if bar.end == bar.start:
            marker, size = ("X", 6) if bar.faulty else ("d", 4)
            face = style.ALARM if bar.faulty else colours.get(bar.order, style.FAINT)
            [dot] = ax.plot(bar.start, bar.top + bar.height / 2, marker=marker, ms=size, mfc=face)
            dot.set(mec=style.INK, mew=0.4, clip_on=False, zorder=4)


def _tint(colour: str, strength: float) -> tuple[float, ...]:
    return tuple(1 - strength * (1 - part) for part in to_rgba(colour))


def _outline(bar: Bar, tip: float) -> list[tuple[float, float]]:
    """A rectangle, or for transport an arrow whose tip is the delivery."""
    top, bottom = bar.top, bar.top + bar.height
    if bar.operation is not None:
        return [(bar.start, top), (bar.end, top), (bar.end, bottom), (bar.start, bottom)]
    neck, middle = max(bar.end - tip, (bar.start + bar.end) / 2), (top + bottom) / 2
    return [(bar.start, top), (neck, top), (bar.end, middle), (neck, bottom), (bar.start, bottom)]


def _name_orders(ax: Axes, layout: GanttLayout, colours: dict[str, str]) -> None:
    names, properties = spellings(layout.orders), style.literal(*layout.orders)
    backing = {"facecolor": "white", "linewidth": 0, "pad": 0.4}
    next_start: dict[float, float] = {}
    for bar in reversed([*layout.bars, *layout.dates]):
        free_until = next_start.get(bar.top, inf) if bar.operation is None else bar.end
        next_start[bar.top] = bar.start
        own = names[bar.order]
        own = [*(name + bar.delay for name in own), *own] if bar.delay else own
        label = BarLabel(bar, free_until, own, 0.93 * style.small(), **properties)
        label.set(color="black" if bar.order in colours else style.MUTED, zorder=3)
        label.set_bbox(backing if bar.faulty else None)
        ax.add_artist(label)


def _add_legend(
    ax: Axes, layout: GanttLayout, colours: dict[str, str], keys: dict[str, Artist]
) -> None:
    # A legend helps while each colour means one order, unless the bars say it all.
    on_bars = len(colours) == len(layout.orders) and all(len(name) <= 3 for name in colours)
    named = colours if len(colours) <= len(style.FILLS) and not on_bars else {}
    patches = [Patch(facecolor=c, edgecolor="#444444", linewidth=0.35) for c in named.values()]
    if named or keys:
        style.legend_above(ax, [*patches, *keys.values()], [*named, *keys])


def _list_violations(ax: Axes, violations: Sequence[str]) -> None:
    characters = max(30, int(style.size_in_points(ax)[0] / (0.5 * style.small())))
    lines = [f"Infeasible: {len(violations)} violation{'s' * (len(violations) > 1)}"]
    for text in violations[:_VIOLATIONS_SHOWN]:
        lines += textwrap.wrap(
            f"• {style.printable(text, 200)}", characters, subsequent_indent="   "
        )
    if len(violations) > _VIOLATIONS_SHOWN:
        lines.append(f"… and {len(violations) - _VIOLATIONS_SHOWN} more")
    ax.annotate(
        "\n".join(lines),
        xy=(0, 0),
        xycoords=(ax.transAxes, ax.xaxis.label),
        xytext=(0, -3),
        textcoords="offset points",
        va="top",
        color=style.ALARM,
        fontsize=0.93 * style.small(),
        annotation_clip=False,
        **style.literal(*lines),
    )
