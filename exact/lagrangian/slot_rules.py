"""Set-ups and downtime as pricing sees them: by slot, and rounded so as to bar no real start."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...core.kernel import inner
from ...core.shop import Arrays, Ints
from ...core.shop_rules import setup_machines


class SlotRules(NamedTuple):
    """Options are in the grid's order.

    Attributes:
        lead: By option, the slots before its start that even its shortest set-up takes.
        opening: By option, the first slot in which it can start on a machine not yet set up.
        down: Machine by machine, how many of the slots before each one are downtime.
        last_down: By machine, its last slot of downtime + 1.
        top: By unit, the slot from which pricing knows of no rule.
        quickest, longest_setup, longest_lead: By machine, in ticks: its shortest operation, its
            longest set-up, and the longest of its operations' shortest set-ups.
    """

    lead: Ints
    opening: Ints
    down: NDArray[np.int32]
    last_down: Ints
    top: Ints
    quickest: Ints
    longest_setup: Ints
    longest_lead: Ints


def make_slot_rules(a: Arrays, source: Ints, shift: int, slots: int, width: int) -> SlotRules:
    """For options in the order of `source`, and rows of `width` slots, of which `slots` count."""
    rules, machines = a.rules, int(a.first_machine[-1])
    opening, occupies = np.zeros_like(a.option_time), a.option_time >> shift > 0
    for options in setup_machines(rules):
        as_first = rules.setup[rules.into[options]]
        as_second = (as_first + a.option_time[options]).min() + rules.shortest_setup[options]
        opening[options] = np.minimum(as_first, as_second)
    lead, opening = (
        np.minimum(x >> shift, slots) * occupies for x in (rules.shortest_setup, opening)
    )

    changes = np.zeros((machines if len(rules.stop_end) else 0, width), np.int32)
    owner = np.repeat(np.arange(machines), np.diff(rules.first_stop))
    np.add.at(changes, (owner, np.minimum(rules.stop_start >> shift, slots)), 1)
    np.add.at(changes, (owner, np.minimum(rules.stop_end >> shift, slots)), -1)
    is_down = changes.cumsum(axis=1, dtype=np.int32)
    last_down = np.zeros(machines, np.int64)
    last_down[: len(is_down)] = (is_down * np.arange(1, width + 1)).max(axis=1)

    def largest(by_option: Ints) -> Ints:
        by_machine = np.zeros(machines, np.int64)
        np.maximum.at(by_machine, a.option_machine, by_option)
        return by_machine

    top, units = np.zeros(len(a.first_machine), np.int64), np.arange(len(a.first_machine) - 1)
    np.maximum.at(
        top, units.repeat(np.diff(a.first_machine)), np.maximum(last_down, largest(opening))
    )
    slowest = a.option_time.max()
    return SlotRules(
        lead=lead[source],
        opening=opening[source],
        down=(is_down.cumsum(axis=1, dtype=np.int32) - is_down).ravel(),
        last_down=last_down,
        top=top,
        quickest=slowest - largest((slowest - a.option_time) * (a.option_time > 0)),
        longest_setup=largest(rules.longest_setup),
        longest_lead=largest(rules.shortest_setup),
    )


@inner
def is_barred(rules: SlotRules, option: int, machine: int, width: int, t: int, slots: int) -> bool:
    """Whether an option that takes so many slots cannot start in slot t."""
    if t < rules.opening[option]:
        return True
    at = machine * width + t
    return bool(t < rules.last_down[machine] and rules.down[at + slots] != rules.down[at])
