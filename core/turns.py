"""Share the cores among searches, in turns, with more for those that gain."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from math import isinf
from threading import Lock
from time import monotonic, sleep
from typing import Protocol

import numpy as np

from .budget import Budget, OutOfTime
from .crew import on_all_threads
from .subproblem import Incumbent

# A second counts this much for a member that has just gained, and 1 more for one that never has.
_LEAST_CHARGE = 0.2
_NAP = 0.001


class Member(Protocol):
    """A search that works in turns. Several threads may ask it for one at once."""

    @property
    def share(self) -> float:
        """Its claim on the time, against the others'."""

    @property
    def next_turn(self) -> float:
        """About how many seconds its next turn will take."""

    @property
    def may_prove(self) -> bool:
        """Whether more turns could still raise the bound."""

    def take_turn(self, random: np.random.Generator) -> bool | None:
        """Say whether the turn gained something. None if there is nothing to do just now."""

    def watch(self, is_over: bool) -> None:
        """End the turns that are of no more use, or all."""


@dataclass(eq=False)
class _Account:
    """A member's seconds: in all, since its last gain, as charged, and when running turns began."""

    member: Member
    spent: float = 0.0
    in_vain: float = 0.0
    charged: float = 0.0
    running: list[float] = field(default_factory=list)

    @property
    def charge(self) -> float:
        return _LEAST_CHARGE + (self.in_vain / self.spent if self.spent else 1)

    def note(self, seconds: float, gained: bool) -> None:
        self.spent += seconds
        self.in_vain = 0 if gained else self.in_vain + seconds
        self.charged += seconds * self.charge

    def debt(self) -> float:
        turn, now = self.member.next_turn, monotonic()
        running = sum(max(now - began, turn) for began in self.running)
        return (self.charged + self.charge * (running + turn / 2)) / self.member.share


def take_turns(
    members: Sequence[Member], incumbent: Incumbent, budget: Budget, must_prove: bool = False
) -> None:
    """Work until the incumbent is closed or the budget ends.

    Once no member may prove more, only a time limit makes it worth going on, unless `must_prove`.
    """
    accounts, lock, is_over = [_Account(member) for member in members], Lock(), False

    def work(random: np.random.Generator) -> None:
        with suppress(OutOfTime):
            while not (is_over or incumbent.closed):
                if not _one_turn(accounts, lock, random):
                    sleep(_NAP)

    def goes_on() -> bool:
        for member in members:
            member.watch(False)
        is_stalled = incumbent.contradicted or not any(m.may_prove for m in members)
        return not (incumbent.closed or (is_stalled and (must_prove or isinf(budget.deadline))))

    def stop() -> None:
        nonlocal is_over
        is_over = True
        for member in members:
            member.watch(True)

    on_all_threads(work, budget, goes_on, stop)


def _one_turn(accounts: Sequence[_Account], lock: Lock, random: np.random.Generator) -> bool:
    """Give it to the member with the least debt that has something to do."""
    untried = list(accounts)
    while untried:
        with lock:
            account, began = min(untried, key=_Account.debt), monotonic()
            account.running.append(began)
        gained = account.member.take_turn(random)
        with lock:
            account.running.remove(began)
            account.note(monotonic() - began, bool(gained))
        if gained is not None:
            return True
        untried.remove(account)
    return False
