"""Good schedules that differ, and the points between two of them."""

from typing import NamedTuple

import numpy as np

from ...core.plan import Plan
from ...core.shop import Arrays, Ints
from .network import Network
from .walker import Part

# A schedule of the whole shop, unit by unit.
Solution = list[Part]
Rank = tuple[int, int, int]

# Two schedules are alike if they differ in at most this share of their operations.
_ALIKE = 0.08
# How far an order's own place between two schedules strays from that of the others.
_STRAY = 0.2


def rank(solution: Solution) -> Rank:
    """Lower is better."""
    values = [part.value for part in solution]
    return max(values), sum(values), sum(part.work for part in solution)


def whole_plan(solution: Solution) -> Plan:
    return np.concatenate([part.plan for part in solution])


class _Member(NamedTuple):
    """By operation: the option, the middle of its time and what precedes it on its machine.

    The option is -1 on a route that is not taken.
    """

    rank: Rank
    option: Ints
    middle: Ints
    previous: Ints


class Population:
    """Up to `size` schedules.

    Attributes:
        stalled: How many schedules in a row have not bettered the best one's value.
    """

    def __init__(self, a: Arrays, net: Network, random: np.random.Generator, size: int) -> None:
        self._a, self._time, self._random = a, net.option_time, random
        self._order = a.route_order[a.operation_route]
        self._members: list[_Member] = []
        self.size, self.stalled = size, 0

    @property
    def is_full(self) -> bool:
        return len(self._members) == self.size

    def admit(self, solution: Solution) -> None:
        """It competes with the nearest member if that is like it, and else with the worst."""
        new, members = self._member(solution), self._members
        if not self.is_full:
            members.append(new)
            return
        self.stalled = 0 if all(new.rank[0] < old.rank[0] for old in members) else self.stalled + 1
        distances = [np.count_nonzero(new.previous != old.previous) for old in members]
        rival = int(np.argmin(distances))
        if distances[rival] > _ALIKE * np.count_nonzero(new.option >= 0):
            rival = max(range(self.size), key=lambda at: members[at].rank)
        if new.rank <= members[rival].rank:
            members[rival] = new

    def child(self) -> Plan:
        """Relink two members: go part of the way from one to the other, keeping all they share."""
        random, orders = self._random, len(self._a.release)
        first, second = (self._members[at] for at in random.permutation(self.size)[:2])
        share = random.uniform(0.3, 0.7)
        shares = np.clip(share + _STRAY * random.standard_normal(orders), 0, 1)[self._order]
        # An order that they make in different units takes all from one of them.
        is_shared = (first.option >= 0) & (second.option >= 0)
        shares = np.where(is_shared, shares, (random.random(orders) < share)[self._order])
        options = np.where(random.random(len(shares)) < shares, second.option, first.option)
        taken = options >= 0
        times = ((1 - shares) * first.middle + shares * second.middle)[taken]
        plan: Plan = options[taken][np.argsort(times, kind="stable")]
        return plan

    def _member(self, solution: Solution) -> _Member:
        a, plan = self._a, whole_plan(solution)
        option, middle, previous = np.full((3, len(a.operation_route)), -1)
        operations, ends = a.option_operation[plan], np.concatenate([p.ends for p in solution])
        option[operations], middle[operations] = plan, ends - self._time[plan] // 2
        queued = plan[np.argsort(a.option_machine[plan], kind="stable")]
        machines = a.option_machine[queued]
        is_first = np.diff(machines, prepend=-1) != 0
        previous[a.option_operation[queued]] = np.where(is_first, -2 - machines, np.roll(queued, 1))
        return _Member(rank(solution), option, middle, previous)
