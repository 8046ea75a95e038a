"""Where the rows and bars of a Gantt chart go. The picture and the report both draw this."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from itertools import cycle
from typing import Final, Literal, NamedTuple

from ...problem.checker import Delivery
from ...problem.errors import InputError
from ...problem.instance import Instance
from ...problem.numbers import Number
from ...problem.rows import natural
from ...problem.schedule import Schedule
from .style import FILLS

# Heights are in machine rows, counted down from the top.
_BAR: Final = 0.8
_TRANSPORT_LANE: Final = 0.7
_TALLEST_ROW: Final = 5
# The share of the time axis that a name takes. An arrow with no room for one keeps it behind.
_NAME: Final = 0.04


class Row(NamedTuple):
    """A unit's heading, one of its machines, or all of its transport."""

    kind: Literal["unit", "machine", "transport"]
    label: str
    top: float
    height: float


class Bar(NamedTuple):
    """An operation, or an order's transport, which has no operation and no machine."""

    order: str
    operation: int | None
    unit: str
    machine: str | None
    start: Number
    end: Number
    faulty: bool = False
    top: float = 0
    height: float = 0


class GanttLayout(NamedTuple):
    """A whole chart. `orders` is sorted by name, and `colours` has one for each."""

    rows: list[Row]
    bars: list[Bar]
    orders: list[str]
    colours: list[str]
    height: float
    begin: Number
    end: Number


def lay_out(
    schedule: Schedule,
    deliveries: Iterable[Delivery] = (),
    faulty: Collection[tuple[str, int]] = (),
    instance: Instance | None = None,
) -> GanttLayout:
    """Stack the units, each with its machines and then its transport.

    The instance adds the idle machines. Steps without a start have no place and are left out.
    """
    on_row = _bars_by_row(schedule, deliveries, faulty)
    begin, end = _time_span([bar for bars in on_row.values() for bar in bars])
    rows: list[Row] = []
    bars: list[Bar] = []
    top = 0.0
    for unit, machines in _machines(schedule, instance).items():
        rows.append(Row("unit", unit, top, 1))
        top += 1
        for machine in [*machines, None] if (unit, None) in on_row else machines:
            row, placed = _place(machine, on_row.get((unit, machine), []), top, end - begin)
            rows.append(row)
            bars += placed
            top += row.height
        top += 0.2
    orders = sorted({step.order for step in schedule}, key=natural)
    end = max([end, *(_taken_until(bar, end - begin) for bar in bars)]) + 0.01 * (end - begin)
    return GanttLayout(rows, bars, orders, _colours(orders, bars), top, begin, end)


def _time_span(bars: Sequence[Bar]) -> tuple[Number, Number]:
    """From 0, unless that would leave most of the chart empty."""
    first = min((min(bar.start, bar.end) for bar in bars), default=0)
    last = max((max(bar.start, bar.end) for bar in bars), default=0)
    begin = first if last > first > last / 2 else min(first, 0)
    return begin, last if last > begin else begin + 1


def _colours(orders: list[str], bars: Sequence[Bar]) -> list[str]:
    """By name while there are enough, so that an order keeps its colour from chart to chart.

    Else in turn as the orders end in each unit, so that neighbours differ.
    """
    turns = orders
    if len(orders) > len(FILLS):
        ends = {bar.order: (bar.unit, bar.end) for bar in sorted(bars, key=lambda bar: bar.end)}
        turns = sorted(orders, key=lambda order: ends.get(order, ("", 0)))
    colours = dict(zip(turns, cycle(FILLS), strict=False))
    return [colours[order] for order in orders]


def _bars_by_row(
    schedule: Schedule, deliveries: Iterable[Delivery], faulty: Collection[tuple[str, int]]
) -> dict[tuple[str, str | None], list[Bar]]:
    on_row: dict[tuple[str, str | None], list[Bar]] = defaultdict(list)
    for s in schedule:
        if s.start is not None:
            end, wrong = s.start if s.end is None else s.end, (s.order, s.operation) in faulty
            bar = Bar(s.order, s.operation, s.unit, s.machine, s.start, end, wrong)
            on_row[s.unit, s.machine].append(bar)
    for d in deliveries:
        if d.delivered > d.finished:
            on_row[d.unit, None].append(Bar(d.order, None, d.unit, None, d.finished, d.delivered))
    return on_row


def _machines(schedule: Schedule, instance: Instance | None) -> dict[str, list[str]]:
    """The instance's machines in its own order, then those that only the schedule names."""
    machines = {unit.name: list(unit.machines) for unit in instance.units} if instance else {}
    used = {(step.unit, step.machine) for step in schedule}
    for unit, machine in sorted(used, key=lambda pair: [*map(natural, pair)]):
        if machine not in machines.setdefault(unit, []):
            machines[unit].append(machine)
    if not machines:
        raise InputError("the schedule is empty: there is nothing to draw")
    return machines


def _place(
    machine: str | None, bars: Sequence[Bar], top: float, span: float
) -> tuple[Row, list[Bar]]:
    """A row tall enough that no bar hides another: trucks overlap, and so do faulty operations."""
    bars = sorted(bars, key=lambda bar: (bar.start, bar.end))
    lanes = _lanes(bars, span)
    count = max(lanes, default=0) + 1
    if machine is None:
        pitch = min(_TRANSPORT_LANE, _TALLEST_ROW / count)
        row, height = Row("transport", "transport", top, pitch * count + 0.3), 0.9 * pitch
    else:
        pitch = min(1, _TALLEST_ROW / count)
        row, height = Row("machine", machine, top, pitch * count), _BAR * pitch
    margin = (row.height - pitch * count + pitch - height) / 2
    return row, [
        bar._replace(top=round(top + margin + lane * pitch, 3), height=round(height, 3))
        for bar, lane in zip(bars, lanes, strict=True)
    ]


def _lanes(bars: Sequence[Bar], span: float) -> list[int]:
    """For bars sorted by start, the first lane that is free. One of no length takes no room."""
    free_from: list[Number] = []
    lanes = []
    for bar in bars:
        lane = 0
        if bar.end > bar.start:
            # Floating-point sums of decimal times can end a hair after the next start.
            start = bar.start + 1e-12 * abs(bar.start)
            lane = next((n for n, end in enumerate(free_from) if end <= start), len(free_from))
            free_from[lane : lane + 1] = [_taken_until(bar, span)]
        lanes.append(lane)
    return lanes


def _taken_until(bar: Bar, span: float) -> Number:
    short_arrow = bar.operation is None and bar.end - bar.start < 1.5 * _NAME * span
    return bar.end + _NAME * span if short_arrow else bar.end
