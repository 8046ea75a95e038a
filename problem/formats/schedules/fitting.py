"""From a draft to the steps that it means in an instance. The checker then judges them."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from ...checker import check
from ...errors import InputError, listed, shown
from ...instance import Instance
from ...numbers import Number, exact, plain
from ...parts import Option, Route
from ...remarks import tell
from ...schedule import Schedule, Step
from ..tables.operations import EXPLANATIONS, numbering_of
from .draft import Draft
from .numbering import BY_NAME, Way, ambiguity, mention, order_way, ways
from .options import ScheduleReading

_AS_GIVEN = Way(BY_NAME, {})
# A duration that was worked out in single precision is off by less than this share of the end.
_ROUNDING = 1e-6


class _Fit(NamedTuple):
    """The steps under one reading, and how many of them the instance does not allow."""

    unit: Way
    machine: Way
    steps: list[Step]
    misfits: int


def fit(draft: Draft, instance: Instance, reading: ScheduleReading) -> Schedule:
    """The steps with the instance's names, and with what the draft leaves out but must mean."""
    orders = order_way(set(draft.order), instance, reading.count_from)
    mention("order", orders)
    fitter = _Fitter(draft._replace(order=list(map(orders.name, draft.order))), instance, reading)
    fits, errors = [], []
    for unit, machine in product(*fitter.ways(likely_numbers=orders.title != BY_NAME)):
        try:
            fits.append(fitter.fit(unit, machine))
        except InputError as error:
            errors.append(error)
    if not fits:
        raise errors[0]
    best = _only_meaning(fits, instance, reading)
    mention("unit", best.unit)
    mention("machine", best.machine)
    return Schedule(tuple(best.steps))


def _only_meaning(fits: Sequence[_Fit], instance: Instance, reading: ScheduleReading) -> _Fit:
    """The reading that fits best. Two that fit wholly must give the same verdict."""
    best = min(fits, key=lambda each: each.misfits)
    if best.misfits or reading.count_from is not None:
        return best

    def outcome(each: _Fit) -> object:
        verdict = check(
            instance,
            Schedule(tuple(each.steps)),
            machine_order=reading.machine_order,
            fill_gaps=reading.fill_gaps,
            tolerance=reading.tolerance,
        )
        return verdict.feasible, verdict.objectives

    for other in fits:
        if not other.misfits and other.steps != best.steps and outcome(other) != outcome(best):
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
        self.draft = draft._replace(operation=draft.operation and self._from_1(draft.operation))
        self.from_ends = all(start is None for start in draft.start) and None not in draft.end

    def ways(self, *, likely_numbers: bool) -> list[list[Way]]:
        """The readings of the units, and those of the machines."""
        units, count_from = self.instance.units, self.reading.count_from
        columns = (
            ("unit", self.draft.unit, {"": [unit.name for unit in units]}),
            ("machine", self.draft.machine, {unit.name: unit.machines for unit in units}),
        )
        return [
            ways(kind, set(words), names, count_from, likely_numbers=likely_numbers)
            if words
            else [_AS_GIVEN]
            for kind, words, names in columns
        ]

    def fit(self, unit_way: Way, machine_way: Way) -> _Fit:
        draft, steps, misfits = self.draft, {}, 0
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
            else:
                numbers = self._operations(order, routes.get(units[0]), machines or [])
            for n, (row, unit, number) in enumerate(zip(rows, units, numbers, strict=True)):
                operations = routes[unit].operations if unit in routes else ()
                options = operations[number - 1] if 0 < number <= len(operations) else ()
                machine = machines[n] if machines else _only_machine(order, number, options)
                option = next((option for option in options if option.machine == machine), None)
                start, end, agrees = self._times(row, option)
                steps[row] = Step(order, number, unit, machine, start, end)
                misfits += not agrees
        return _Fit(unit_way, machine_way, [steps[row] for row in sorted(steps)], misfits)

    def _from_1(self, numbers: Sequence[int]) -> Sequence[int]:
        """The operations, numbered from 1 in each order."""
        given = {order: sorted({numbers[row] for row in rows}) for order, rows in self.rows.items()}
        numbering = numbering_of(list(given.items()))
        if (
            numbering != "from 0"
            and 2 * sum(each[0] == 0 for each in given.values()) > len(given)
            and numbering is None
        ):
            numbering = "from 0"
        if numbering == "from 0":
            tell("note", EXPLANATIONS[numbering])
            return [number + 1 for number in numbers]
        # Ranks would hide which operation is missing.
        lengths = {o: {len(r.operations) for r in self.routes.get(o, {}).values()} for o in given}
        if numbering not in EXPLANATIONS or any(len(given[o]) not in lengths[o] for o in given):
            return numbers
        tell("note", EXPLANATIONS[numbering])
        ranked = list(numbers)
        for order, rows in self.rows.items():
            ranks = {number: rank for rank, number in enumerate(given[order], 1)}
            for row in rows:
                ranked[row] = ranks[numbers[row]]
        return ranked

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

    def _operations(self, order: str, route: Route | None, machines: Sequence[str]) -> list[int]:
        """Which operation each of an order's rows is, from the machines that it visits."""
        rows, times = self.rows[order], self.draft.start
        if route is None:
            return list(range(1, len(rows) + 1))
        visits = defaultdict(list)
        for n in sorted(
            range(len(rows)), key=lambda n: times[rows[n]] or self.draft.end[rows[n]] or 0
        ):
            visits[machines[n]].append(n)
        numbers = [0] * len(rows)
        for number, machine in enumerate(_assigned(order, route, Counter(machines)), 1):
            numbers[visits[machine].pop(0)] = number
        return numbers

    def _times(self, row: int, option: Option | None) -> tuple[Number | None, Number | None, bool]:
        """A row's start and end, and whether they and its duration suit the option."""
        draft = self.draft
        start, end = draft.start[row], draft.end[row]
        if option is None:
            return start, end, False
        if self.from_ends and end is not None:
            start = plain(exact(end) - exact(option.time))

        def differs(time: Number) -> bool:
            noise = _ROUNDING * abs(end or time) if isinstance(time, float) else 0
            return abs(time - option.time) > max(noise, self.reading.tolerance)

        duration = draft.duration[row] if draft.duration else None
        if duration is not None and differs(duration):
            if start is None:
                raise InputError(
                    f"order {shown(draft.order[row])}: the column {draft.duration_title!r} has "
                    f"{duration}, but the operation takes {option.time}; "
                    "if these are starts, call it 'start'"
                )
            return start, plain(exact(start) + exact(duration)), False  # For the checker to name.
        return start, end, start is None or end is None or not differs(end - start)


def _only_machine(order: str, number: int, options: Sequence[Option]) -> str:
    if len(options) > 1:
        raise InputError(
            f"the schedule gives no machines, and order {shown(order)} operation {number} has a "
            "choice of them; give a table with a column 'machine', or vectors with 'ms'"
        )
    return options[0].machine if options else ""


def _assigned(order: str, route: Route, visits: Counter[str]) -> list[str]:
    """Each operation's machine, if the visits allow just one answer.

    While every open operation has two machines with visits left, any answer has a twin.
    """
    visited = listed(list(map(shown, visits.elements())), 12)
    problem = f"order {shown(order)} visits the machines {visited}"
    machines: dict[int, str] = {}
    while len(machines) < len(route.operations):
        before = len(machines)
        for number, options in enumerate(route.operations):
            able = [] if number in machines else [o.machine for o in options if visits[o.machine]]
            if len(able) == 1:
                machines[number] = able[0]
                visits[able[0]] -= 1
            elif not able and number not in machines:
                raise InputError(f"{problem}, which leaves none for its operation {number + 1}")
        if len(machines) == before:
            raise InputError(
                f"{problem}, which does not settle the machine of each operation; give a table "
                "with a column 'operation', and --layout machine-order if it has no starts"
            )
    if visits.total():
        raise InputError(f"{problem}, but has only {len(machines)} operations")
    return [machines[number] for number in sorted(machines)]
