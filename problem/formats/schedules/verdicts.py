"""The checker's verdict, with a warning where another option would have read the rows as meant."""

from collections import Counter
from itertools import groupby
from math import ceil, log10

from ...checker import Verdict, check
from ...instance import Instance
from ...remarks import tell, warn
from ...schedule import Schedule
from .options import ScheduleReading

# A 32-bit float has this many bits, and a sum of them loses a few more.
_SINGLE_PRECISION = 2**24
_LOST = 16
# As when starts are printed with two decimals.
_PRINTED = 0.01


def check_as_read(instance: Instance, schedule: Schedule, reading: ScheduleReading) -> Verdict:
    """The checker's verdict under these options, with no remarks."""
    return check(
        instance,
        schedule,
        machine_order=reading.machine_order,
        fill_gaps=reading.fill_gaps,
        tolerance=reading.tolerance,
    )


def verdict_on(instance: Instance, schedule: Schedule, reading: ScheduleReading) -> Verdict:
    """What the checker makes of steps that are fitted to the instance."""
    verdict = check_as_read(instance, schedule, reading)
    if any(step.start is not None for step in schedule):
        if reading.machine_order:
            tell("note", "the rows have starts, so their order does not count")
        if not verdict.feasible and not reading.tolerance:
            _hint_at_tolerance(instance, schedule, verdict)
        elif verdict.feasible and reading.tolerance:
            _mention_closed_gaps(schedule, verdict, reading.tolerance)
    elif reading.layout == "vectors" and any("not eligible" in text for text in verdict.violations):
        warn("ms must give each machine's own number, and not its place among the eligible ones")
    elif reading.layout == "priority" and not reading.fill_gaps and _is_by_machine(schedule):
        _hint_at_machine_order(verdict)
    return verdict


def _mention_closed_gaps(schedule: Schedule, verdict: Verdict, tolerance: float) -> None:
    """Exact timing also removes idle time, and so may flatter a schedule."""
    pairs = zip(schedule, verdict.schedule, strict=True)
    gain = max((given.start or 0) - (timed.start or 0) for given, timed in pairs)
    if gain > len(schedule) * tolerance:
        warn(
            "the schedule has needless idle time, which timing its sequences exactly removes; "
            "its objectives may be better than those of its own starts"
        )


def _is_by_machine(schedule: Schedule) -> bool:
    """Whether the rows go machine by machine, or take the machines in rounds."""
    machines = [(step.unit, step.machine) for step in schedule]
    if sum(1 for _ in groupby(machines)) == len(set(machines)):
        return True
    seen: Counter[tuple[str, str]] = Counter()
    turn = 0
    for machine in machines:
        seen[machine] += 1
        if seen[machine] < turn:
            return False
        turn = seen[machine]
    return True


def _hint_at_machine_order(verdict: Verdict) -> None:
    latest: dict[tuple[str, str], float] = {}
    for step in verdict.schedule:
        if step.start is not None and step.start != step.end:
            if step.start < latest.get((step.unit, step.machine), 0):
                warn(
                    "the rows look like each machine's sequence, but were taken as priorities, "
                    "which changed a sequence; --layout machine-order keeps them"
                )
                return
            latest[step.unit, step.machine] = step.start


def _hint_at_tolerance(instance: Instance, schedule: Schedule, verdict: Verdict) -> None:
    starts = [step.start for step in schedule if step.start is not None]
    noise = max(map(abs, starts)) * _LOST / _SINGLE_PRECISION
    times = [s.end - s.start for s in verdict.schedule if s.start is not None and s.end is not None]
    if all(isinstance(number, int) for number in (*starts, *times)) and noise < _LOST:
        return
    shortest = min(filter(None, times), default=0)
    for tolerance in sorted({10.0 ** ceil(log10(max(noise, 1e-12))), _PRINTED}):
        if tolerance <= shortest / 10 and check(instance, schedule, tolerance=tolerance).feasible:
            warn(
                f"every violation is as small as rounding; --tolerance {tolerance:g} forgives them"
            )
            return
