"""Where a timed schedule breaks the rules on set-ups and downtime, and where it pauses for them."""

from collections.abc import Iterable, Iterator

from .due_dates import time_past
from .faults import Fault, is_before, named
from .numbers import Exact, exact, plain
from .sequencing import Timed, setup_before
from .shop_rules import Machine, Pause, ShopRules


def short_setups(rules: ShopRules, timed: list[Timed], slack: Exact) -> Iterator[Fault]:
    """Each step that starts before its set-up can be over."""
    for previous, t, time in _setups(rules, timed):
        step, free = t.known.step, previous.end if previous else 0
        if not is_before(t.start, free + time, slack):
            continue
        place = f"machine {step.machine!r} of unit {step.unit!r}"
        if previous:
            cause = (
                f"follows {named(previous.known.step)} on {place}, which ends at {plain(free)}, "
                f"and the set-up from {previous.known.family!r} to {t.known.family!r}"
            )
        else:
            cause = f"is the first on {place}, and the set-up for {t.known.family!r}"
        yield Fault(
            f"{named(step)} starts at {plain(t.start)}, too early by "
            f"{plain(free + time - t.start)}: it {cause} takes {plain(time)}",
            (previous.known.step, step) if previous else (step,),
        )


def into_downtime(rules: ShopRules, timed: list[Timed], slack: Exact) -> Iterator[Fault]:
    """Each step that runs while its machine is down, with the first such span."""
    for t in (t for t in timed if rules.stops and t.known.option.time):
        step = t.known.step
        for start, end in rules.stops_after(t.known.machine, t.start):
            if not time_past(start, t.end - slack):
                break
            if is_before(t.start, exact(end), slack):
                shared = min(t.end, exact(end)) - max(t.start, exact(start))
                yield Fault(
                    f"{named(step)} runs from {plain(t.start)} to {plain(t.end)}, but machine "
                    f"{step.machine!r} of unit {step.unit!r} is down from {start} to {end}, "
                    f"so they overlap by {plain(shared)}",
                    (step,),
                )
                break


def pauses(rules: ShopRules, timed: list[Timed], arrivals: Iterable[Exact]) -> Iterator[Pause]:
    """The set-ups, then the downtime that begins before the last order has arrived."""
    for previous, t, time in _setups(rules, timed):
        families = previous.known.family if previous else None, t.known.family
        yield Pause("setup", *t.known.machine, plain(t.start - time), plain(t.start), *families)
    until = max([*(t.end for t in timed), *arrivals], default=0) if rules.stops else 0
    for machine, stops in rules.stops.items():
        for start, end in stops:
            if exact(start) >= until:
                break
            yield Pause("downtime", *machine, start, end)


def _setups(rules: ShopRules, timed: list[Timed]) -> Iterator[tuple[Timed | None, Timed, Exact]]:
    """Each step that needs a set-up, after its neighbour on the machine and before that time."""
    last: dict[Machine, Timed] = {}
    ruled = (t for t in timed if t.known.option.time and rules.has_setups(t.known.machine))
    # Rounding may have swapped two starts. The middles of two operations are further apart.
    for t in sorted(ruled, key=lambda t: t.start + t.end):
        previous, last[t.known.machine] = last.get(t.known.machine), t
        if time := setup_before(rules, previous, t.known):
            yield previous, t, time
