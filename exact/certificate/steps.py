"""The steps of a proof. A search tries many, and keeps those that lead to a closed node."""

from collections.abc import Iterator
from fractions import Fraction
from threading import Lock
from typing import Any

import numpy as np

from ...problem.numbers import Exact, exact, plain


class Step:
    """A step as the format has it, but with arrays for lists.

    Attributes:
        side: Of the step before, if that has two: 0 for the first.
        later: By side, the next step, once that is known to be part of the proof.
    """

    __slots__ = ("before", "fields", "later", "side")

    def __init__(self, before: "Step | None", side: int, *fields: Any) -> None:
        self.before, self.side, self.fields = before, side, fields
        self.later: dict[int, Step] = {}


class Proof:
    """A tree of steps below `root`, which is itself no step. Any thread may close nodes.

    Attributes:
        steps, changes: How many steps it has so far, and how many changes of a price in them.
    """

    def __init__(self) -> None:
        self.root, self._lock = Step(None, 0), Lock()
        self.steps = self.changes = 0

    def close(self, last: Step) -> None:
        """This step has left no start open."""
        step = Step(last, 0, "close")
        with self._lock:
            while step.before is not None:
                before, step.before = step.before, None  # Circles would wait for the collector.
                before.later[step.side] = step
                self.steps += 1
                self.changes += len(step.fields[-1]) if step.fields[0] == "prices" else 0
                step = before

    def __iter__(self) -> Iterator[list[Any]]:
        waiting = list(self.root.later.values())
        while waiting:
            step = waiting.pop()
            yield [each.tolist() if isinstance(each, np.ndarray) else each for each in step.fields]
            waiting += [step.later[side] for side in sorted(step.later, reverse=True)]


def written(number: Exact) -> int | float | str:
    """A plain number where that is exact, and else a fraction."""
    is_plain = (
        -(2**53) < number < 2**53 and exact(plain(number)) == number
    )  # Any reader keeps those.
    return plain(number) if is_plain else str(Fraction(number))
