"""The cost of an order's end as pricing sees it: by slot, in quanta, and rounded down."""

from typing import NamedTuple

import numpy as np

from ...core.ends import EndCosts
from ...core.shop import Ints

# With a table cell's other terms, this stays within 32 bits.
_MAX_STEP = 2**27


class SlotCosts(NamedTuple):
    """By route, the quanta for ending in slot t:

        rate * t + (step + tardy * (t - bend) if t >= bend else 0)    before `settled`
        slope * t + intercept                                         from `settled` on

    A route is settled once it is past its deadline, or else once it is late. A date after the last
    priced slot is left out, which only lowers the cost.

    Attributes:
        barred: Whether the route is settled by its deadline. `intercept` then stands for infinity.
        tick_slope: The exact cost of a tick from `settled` on.
    """

    rate: Ints
    bend: Ints
    step: Ints
    tardy: Ints
    settled: Ints
    slope: Ints
    intercept: Ints
    barred: Ints
    tick_slope: Ints


def make_slot_costs(
    ends: EndCosts, deadline: Ints, shift: int, slots: int, quantum: int, infinity: int
) -> SlotCosts:
    """For slots of 2**shift ticks. Any value serves as `infinity`; a larger one bounds better."""
    bend, wall = (ends.due >> shift) + 1, (deadline >> shift) + 1
    bends, barred = (ends.tardy + ends.late > 0) & (bend <= slots), wall <= slots
    bend = bend * bends
    rate, tardy = ((each << shift) // quantum for each in (ends.rate, ends.tardy * bends))
    step = np.minimum(ends.for_lateness(slice(None), bend << shift) // quantum, _MAX_STEP) * bends
    return SlotCosts(
        rate=rate,
        bend=bend,
        step=step,
        tardy=tardy,
        settled=np.where(barred, wall, bend),
        slope=np.where(barred, 0, rate + tardy),
        intercept=np.where(barred, infinity, step - tardy * bend),
        barred=barred.astype(np.int64),
        tick_slope=np.where(barred, 0, ends.rate + ends.tardy * bends),
    )
