"""The time, cores and seed that a method may use."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from threading import Event
from time import monotonic
from typing import TypeVar

_Item = TypeVar("_Item")


@dataclass(frozen=True)
class Budget:
    """One deadline for a whole call. Methods look at `expired` several times a second.

    Attributes:
        deadline: On the clock of `time.monotonic`; may be infinite.
        interrupt: Set by Ctrl-C. Every part of a budget shares it.
    """

    deadline: float
    threads: int = 1
    seed: int = 0
    interrupt: Event = field(default_factory=Event)

    @property
    def remaining(self) -> float:
        """Seconds left."""
        return 0.0 if self.interrupt.is_set() else max(0.0, self.deadline - monotonic())

    @property
    def expired(self) -> bool:
        """Whether to stop now."""
        return self.remaining == 0

    def part(self, share: float = 1.0, seconds: float = float("inf")) -> "Budget":
        """A budget of `share` of the time left, and at most `seconds`."""
        return replace(self, deadline=monotonic() + min(self.remaining * share, seconds))

    def at_least(self, seconds: float) -> "Budget":
        """For brief work that is worth doing even at the time limit, or after Ctrl-C."""
        return self if self.remaining > seconds else Budget(monotonic() + seconds, seed=self.seed)


class OutOfTime(Exception):
    """The budget ended before the work could start."""


def on_time(items: Iterable[_Item], budget: Budget) -> Iterator[_Item]:
    """The items, or `OutOfTime` soon after the budget has ended."""
    for count, item in enumerate(items):
        if count % 64 == 0 and budget.expired:
            raise OutOfTime
        yield item


def cores() -> int:
    """How many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
