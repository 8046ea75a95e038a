"""From a draft to the steps that it means in an instance. The checker then judges them."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from msgspec import structs

from ...errors import InputError, listed, shown
from ...instance import Instance
from ...numbers import Number, exact, plain
from ...parts import Option
from ...remarks import warn
from ...schedule import Schedule, Step
from .draft import Draft
from .numbering import BY_NAME, Way, ambiguity, mention, order_way, ways
from .operations import by_machines, counted_from_1
from .options import ScheduleReading
from .verdicts import check_as_read

_AS_GIVEN = Way(BY_NAME, {})
# A duration that was worked out in single precision is off by less than this share of the end,
# and one that was printed with two decimals by less than the next.
_ROUNDING = 1e-6
_PRINTED = 0.005


class _Fit(NamedTuple):
    """The steps under one reading, and how many of them the instance does not allow."""

    unit: Way
    machine: Way
    steps: list[Step]
    misfits: int
    wrong_durations: dict[int, Option]


def fit(draft: Draft, instance: Instance, reading: ScheduleReading) -> Schedule:
    """The steps with the instance's names, and with what the draft leaves out but must mean."""
    orders = order_way(set(draft.order), instance, reading.count_from)
    mention("order", orders)
    fitter = _Fitter(draft._replace(order=list(map(orders.name, draft.order))), instance, reading)
    units, machines = fitter.ways(orders)
    fits, errors = [], []
    for unit, machine in product(units, machines):
        try:
            fits.append(fitter.fit(unit, machine))
        except InputError as error:
            errors.append(error)
    if not fits:
        raise errors[0]
    best = _only_meaning(fits, instance, reading)
    mention("unit", best.unit, _doubt(best.unit, units, orders))
    mention("machine", best.machine, _doubt(best.machine, machines, orders))
    return Schedule(tuple(_with_durations(best, draft)))


def _doubt(chosen: Way, tried: Sequence[Way], orders: Way) -> str:
    """A slip by one in the program that made the schedule looks just like another numbering."""
    expected = "from 0" if orders.title == "from 0" else "from 1"
    rival = next((way for way in tried if way.title == expected), chosen)
    if rival is chosen or not rival.words >= chosen.words:
        return ""
    return f". They could also count {expected}, which would not fit; --count-from says which"


def _only_meaning(fits: Sequence[_Fit], instance: Instance, reading: ScheduleReading) -> _Fit:
    """The reading that fits best. Two that fit wholly must give the same verdict."""
    if reading.count_from is not None:
        return next((each for each in fits if not each.misfits), fits[0])
    best = min(fits, key=lambda each: (each.misfits, len(each.wrong_durations)))
    if best.misfits:
        return best

    def outcome(each: _Fit) -> object:
        verdict = check_as_read(instance, Schedule(tuple(each.steps)), reading)
        return verdict.feasible, verdict.objectives

    for other in fits:
        fits_as_well = not other.misfits and len(other.wrong_durations) == len(best.wrong_durations)
        if fits_as_well and other.steps != best.steps and outcome(other) != outcome(best):
            if other.unit != best.unit:
                raise ambiguity("unit", best.unit, other.unit)
            raise ambiguity("machine", best.machine, other.machine)
    return best


class _Fitter:
    def __init__(self, draft: Draft, instance: Instance, reading: ScheduleReading) -> None:
        self.instance, self.reading = instance, reading
        self.routes = {o.name: {r.unit: r for r in o.routes} for o in instance.orders}
        self.rows: dict[str, list[int]] = defaultdict(list)
        for row, order in enumerate(draft.order):
            self.rows[order].append(row)
        if draft.unit and set(draft.unit) == {""} and all(u.name for u in instance.units):
            draft = draft._replace(unit=None)  # As read without an instance.
        numbers = draft.operation and counted_from_1(draft.operation, self.rows, instance)
        self.draft = draft._replace(operation=numbers)
        self.from_ends = all(start is None for start in draft.start) and None not in draft.end

    def ways(self, orders: Way) -> list[list[Way]]:
        """The readings of the units, and those of the machines."""
        units, count_from = self.instance.units, self.reading.count_from
        machines = [*(self.draft.machine or ()), *self.draft.listed_machines]
        columns = (
            ("unit", self.draft.unit, {"": [unit.name for unit in units]}),
            ("machine", machines, {unit.name: unit.machines for unit in units}),
        )
        return [
            ways(kind, set(words), names, count_from, orders) if words else [_AS_GIVEN]
            for kind, words, names in columns
        ]

    def fit(self, unit_way: Way, machine_way: Way) -> _Fit:
        draft, steps, misfits, wrong = self.draft, {}, 0, {}
        for order, rows in self.rows.items():
            units = (
                [unit_way.name(draft.unit[r]) for r in rows]
                if draft.unit
                else [self._unit(order, machine_way)] * len(rows)
            )
            words = [draft.machine[row] for row in rows] if draft.machine else None
            machines = words and list(map(machine_way.name, words, units))
            routes = self.routes.get(order, {})
            if draft.operation:
                numbers = [draft.operation[row] for row in rows]
            elif units[0] in routes:
                times = [(draft.start[row], draft.end[row]) for row in rows]
                numbers = by_machines(order, routes[units[0]], machines or [], times)
            else:
                numbers = list(range(1, len(rows) + 1))
            for n, (row, unit, number) in enumerate(zip(rows, units, numbers, strict=True)):
                operations = routes[unit].operations if unit in routes else ()
                options = operations[number - 1] if 0 < number <= len(operations) else ()
                machine = machines[n] if machines else _only_machine(order, number, options)
                option = next((option for option in options if option.machine == machine), None)
                start, end, agrees = self._times(row, option)
                steps[row] = Step(order, number, unit, machine, start, end)
                duration = draft.duration[row] if draft.duration else None
                if option and duration is not None and self.differs(duration, option, start or 0):
                    wrong[row] = option
                misfits += not agrees
        misfits += len(set(draft.listed_machines) - machine_way.words)
        in_turn = [steps[row] for row in sorted(steps)]
        return _Fit(unit_way, machine_way, in_turn, misfits, wrong)

    def _unit(self, order: str, machine_way: Way) -> str:
        """The only unit that the order can be in."""
        routes = self.routes.get(order, {})
        able = list(routes) or [self.instance.units[0].name]
        if len(able) > 1 and self.draft.machine:
            words = {self.draft.machine[row] for row in self.rows[order]}
            able = [unit for unit in able if words <= machine_way.names[unit].keys()] or able
        if len(able) > 1:
            units = listed([shown(unit) for unit in able])
            raise InputError(
                f"the schedule gives no units, and order {shown(order)} may be in any of {units}; "
                f"add {'the vector fa' if self.reading.layout == 'vectors' else 'a column unit'}"
            )
        return able[0]

    def _times(self, row: int, option: Option | None) -> tuple[Number | None, Number | None, bool]:
        """A row's start and end, and whether they suit the option."""
        start, end = self.draft.start[row], self.draft.end[row]
        if option is None:
            return start, end, False
        if self.from_ends and end is not None:
            start = plain(exact(end) - exact(option.time))
        suits = start is None or end is None or not self.differs(end - start, option, end)
        return start, end, suits

    def differs(self, time: Number, option: Option, scale: Number = 0) -> bool:
        """Whether this is not the option's time, even allowing for rounding."""
        noise = (
            max(_ROUNDING * abs(scale), _PRINTED) if float in map(type, (time, option.time)) else 0
        )
        return abs(time - option.time) > max(noise, self.reading.tolerance)


def _with_durations(best: _Fit, draft: Draft) -> list[Step]:
    """A column of durations that disagrees with the instance is never passed over."""
    steps, title = list(best.steps), shown(draft.duration_title)
    for row, option in best.wrong_durations.items():
        step, duration = steps[row], (draft.duration or [])[row] or 0
        cause = (
            f"order {shown(step.order)} operation {step.operation}: the column {title} has "
            f"{duration}, but the operation takes {option.time}"
        )
        if step.start is None:
            raise InputError(f"{cause}; if these are starts, call it 'start'")
        if step.end is not None or not draft.is_sure_of_duration:
            warn(f"{cause}; the instance's time counts")
            break
        steps[row] = structs.replace(step, end=plain(exact(step.start) + exact(duration)))
    return steps


def _only_machine(order: str, number: int, options: Sequence[Option]) -> str:
    if len(options) > 1:
        raise InputError(
            f"the schedule gives no machines, and order {shown(order)} operation {number} has a "
            "choice of them; give a table with a column 'machine', or vectors with 'ms'"
        )
    return options[0].machine if options else ""
