"""Where the rows and bars of a Gantt chart go. The picture and the report both draw this."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import cycle
from typing import Final, Literal, NamedTuple

from ...problem.checker import Delivery
from ...problem.display import cell_text
from ...problem.errors import InputError
from ...problem.instance import Instance
from ...problem.numbers import Number, exact, plain
from ...problem.rows import natural
from ...problem.schedule import Schedule
from ...problem.shop_rules import Pause
from .style import FILLS

# Heights are in machine rows, counted down from the top.
_BAR: Final = 0.8
_TRANSPORT_LANE: Final = 0.7
# A set-up is this share of its operation's height. Downtime leaves this margin in its row.
_SETUP: Final = 0.4
_DOWNTIME_MARGIN: Final = 0.04
_TALLEST_ROW: Final = 5
# The share of the time axis that a name takes. An arrow with no room for one keeps it behind.
_NAME: Final = 0.04
# The chart grows by at most this share for a date after all deliveries, or a set-up before time 0.
_FARTHEST: Final = 0.35


class Row(NamedTuple):
    """A unit's heading, one of its machines, all of its transport, or its orders' dates."""

    kind: Literal["unit", "machine", "transport", "due"]
    label: str
    top: float
    height: float


_TRANSPORT_ROW: Final = Row("transport", "transport", 0, 0)
_DUE_ROW: Final = Row("due", "due", 0, 0)


class Bar(NamedTuple):
    """An operation, or an order's transport, which has no operation and no machine.

    Or a `date`, which starts at a due date or a deadline and lasts as long as the order is late.
    """

    order: str
    operation: int | None
    unit: str
    machine: str | None
    start: Number
    end: Number
    faulty: bool = False
    top: float = 0
    height: float = 0
    date: Literal["", "due", "deadline"] = ""

    @property
    def delay(self) -> str:
        """For a date that is missed, by how much, as it stands behind the order's name."""
        late = self.date and self.end > self.start
        return f" +{cell_text(plain(exact(self.end) - exact(self.start)))}" if late else ""


class PauseBar(NamedTuple):
    """A `Pause`, of which the chart shows the part from `left` to `right`."""

    kind: Literal["setup", "downtime"]
    unit: str
    machine: str
    start: Number
    end: Number
    previous: str | None
    next: str | None
    left: Number
    right: Number
    top: float
    height: float


class GanttLayout(NamedTuple):
    """A whole chart. `orders` is sorted by name, and `colours` has one for each.

    `wanted` has the due date, lateness and deadline of each order with a date, shown or not.
    """

    rows: list[Row]
    bars: list[Bar]
    dates: list[Bar]
    orders: list[str]
    colours: list[str]
    height: float
    begin: Number
    end: Number
    wanted: list[tuple[str, Number | None, Number, Number | None]]
    pauses: list[PauseBar]


def lay_out(
    schedule: Schedule,
    deliveries: Sequence[Delivery] = (),
    faulty: Collection[tuple[str, int]] = (),
    instance: Instance | None = None,
    pauses: Sequence[Pause] = (),
) -> GanttLayout:
    """Stack the units, each with its machines, its transport and its orders' dates.

    The instance adds the idle machines. Steps without a start have no place and are left out.
    Downtime is cut to the chart, and never stretches it.
    """
    on_row = _bars_by_row(schedule, deliveries, faulty)
    setups = [pause.start for pause in pauses if pause.kind == "setup"]
    times = [time for bars in on_row.values() for bar in bars for time in (bar.start, bar.end)]
    begin, end = _time_span([*times, *(max(start, 0) for start in setups)])
    reach = _FARTHEST * (end - begin)
    by_unit = _dates_by_unit(deliveries, end + reach)
    times = [bar.start for own in by_unit.values() for bar in own]
    times += [max(start, begin - reach) for start in setups]
    begin, end = min([begin, *times]), max([end, *times])
    rows: list[Row] = []
    bars: list[Bar] = []
    top = 0.0
    for unit, machines in _machines(schedule, pauses, instance).items():
        rows.append(Row("unit", unit, top, 1))
        top += 1
        stack = [(Row("machine", name, 0, 0), on_row.get((unit, name), [])) for name in machines]
        others = (_TRANSPORT_ROW, on_row.get((unit, None), [])), (_DUE_ROW, by_unit[unit])
        for blank, own in [*stack, *(each for each in others if each[1])]:
            row, placed = _place(blank._replace(top=top), own, end - begin)
            rows.append(row)
            bars += placed
            top += row.height
        top += 0.2
    orders = sorted({step.order for step in schedule}, key=natural)
    end = max([end, *(_taken_until(bar, end - begin) for bar in bars)]) + 0.01 * (end - begin)
    dated = (d for d in deliveries if (d.due, d.deadline) != (None, None))
    wanted = [(d.order, d.due, d.late_by, d.deadline) for d in dated]
    bars, dates = [bar for bar in bars if not bar.date], [bar for bar in bars if bar.date]
    colours, shown = _colours(orders, bars), list(_pause_bars(pauses, rows, bars, begin, end))
    return GanttLayout(rows, bars, dates, orders, colours, top, begin, end, wanted, shown)


def _time_span(times: Sequence[Number]) -> tuple[Number, Number]:
    """From 0, unless that would leave most of the chart empty."""
    first, last = min(times, default=0), max(times, default=0)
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


def _dates_by_unit(deliveries: Iterable[Delivery], last: float) -> dict[str, list[Bar]]:
    by_unit: dict[str, list[Bar]] = defaultdict(list)
    for d in deliveries:
        on_time = Bar(d.order, None, d.unit, None, 0, 0)
        if d.due is not None and d.due <= last:
            end = d.delivered if d.late_by else d.due
            by_unit[d.unit].append(on_time._replace(start=d.due, end=end, date="due"))
        if d.deadline is not None and d.deadline <= last:
            end = d.delivered if d.misses_deadline else d.deadline
            by_unit[d.unit].append(on_time._replace(start=d.deadline, end=end, date="deadline"))
    return by_unit


def _pause_bars(
    pauses: Sequence[Pause], rows: Sequence[Row], bars: Sequence[Bar], begin: Number, end: Number
) -> Iterator[PauseBar]:
    """Downtime fills its machine's row, and a set-up is a strip that leads up to its operation."""
    row_of, unit = {}, ""
    for row in rows:
        if row.kind == "unit":
            unit = row.label
        elif row.kind == "machine":
            row_of[unit, row.label] = row
    starting = {(bar.unit, bar.machine, bar.start): bar for bar in bars if bar.end > bar.start}
    for p in pauses:
        left, right = max(p.start, begin), min(p.end, end)
        lane: Row | Bar = row_of[p.unit, p.machine]
        height = lane.height - 2 * _DOWNTIME_MARGIN
        if p.kind == "setup":
            lane = starting.get((p.unit, p.machine, p.end), lane)
            height = _SETUP * lane.height
        if left < right:
            place = left, right, round(lane.top + (lane.height - height) / 2, 3), round(height, 3)
            yield PauseBar(p.kind, p.unit, p.machine, p.start, p.end, p.previous, p.next, *place)


def _machines(
    schedule: Schedule, pauses: Sequence[Pause], instance: Instance | None
) -> dict[str, list[str]]:
    """The instance's machines in its own order, then those that only steps or pauses name."""
    machines = {unit.name: list(unit.machines) for unit in instance.units} if instance else {}
    used = {(step.unit, step.machine) for step in schedule}
    used |= {(pause.unit, pause.machine) for pause in pauses}
    for unit, machine in sorted(used, key=lambda pair: [*map(natural, pair)]):
        if machine not in machines.setdefault(unit, []):
            machines[unit].append(machine)
    if not machines:
        raise InputError("the schedule is empty: there is nothing to draw")
    return machines


def _place(row: Row, bars: Sequence[Bar], span: float) -> tuple[Row, list[Bar]]:
    """A row tall enough that no bar hides another: trucks overlap, and so do faulty operations."""
    bars = sorted(bars, key=lambda bar: (bar.start, bar.end))
    lanes = _lanes(bars, span)
    count = max(lanes, default=0) + 1
    if row.kind == "machine":
        pitch = min(1, _TALLEST_ROW / count)
        row, height = row._replace(height=pitch * count), _BAR * pitch
    else:
        pitch = min(_TRANSPORT_LANE, _TALLEST_ROW * (2 if row.kind == "due" else 1) / count)
        row, height = row._replace(height=pitch * count + 0.3), 0.9 * pitch
    margin = (row.height - pitch * count + pitch - height) / 2
    return row, [
        bar._replace(top=round(row.top + margin + lane * pitch, 3), height=round(height, 3))
        for bar, lane in zip(bars, lanes, strict=True)
    ]


def _lanes(bars: Sequence[Bar], span: float) -> list[int]:
    """For bars sorted by start, the first lane that is free. An instant operation needs none."""
    free_from: list[Number] = []
    lanes = []
    for bar in bars:
        lane = 0
        if bar.end > bar.start or bar.date:
            # Floating-point sums of decimal times can end a hair after the next start.
            start = bar.start + 1e-12 * abs(bar.start)
            lane = next((n for n, end in enumerate(free_from) if end <= start), len(free_from))
            free_from[lane : lane + 1] = [_taken_until(bar, span)]
        lanes.append(lane)
    return lanes


def _taken_until(bar: Bar, span: float) -> Number:
    if bar.date:
        room = _NAME * span * (0.5 + 0.25 * min(len(bar.order + bar.delay), 14))
        return bar.end + (room if bar.end - bar.start < room else 0.25 * _NAME * span)
    short_arrow = bar.operation is None and bar.end - bar.start < 1.5 * _NAME * span
    return bar.end + _NAME * span if short_arrow else bar.end
