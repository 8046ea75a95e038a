"""Sets of whole or partial plans with their costs, and dominance among them."""

from collections.abc import Sequence
from typing import NamedTuple

import moocore
import numpy as np
from numpy.typing import NDArray

from ...core.kernel import kernel
from ...core.plan import Plan
from ...core.shop import Ints

Mask = NDArray[np.bool_]

# The most numbers in one array of labels. It bounds memory, and the length of a step.
_MAX_CELLS = 4_000_000
_PADDING = -1


class TooLarge(Exception):
    """An enumeration has outgrown its memory."""


class Labels(NamedTuple):
    """Row i of `plans` costs row i of `costs`, where less is better in every column."""

    costs: Ints
    plans: Ints

    def take(self, rows: Ints | Mask) -> "Labels":
        """Only these rows."""
        return Labels(self.costs[rows], self.plans[rows])

    def minimal(self) -> "Labels":
        """Without the labels that another dominates or an earlier one equals."""
        return self.take(non_dominated(self.costs))

    def plan(self, row: int) -> Plan:
        """The options of one label."""
        return np.extract(self.plans[row] != _PADDING, self.plans[row])


def nothing_planned(columns: int) -> Labels:
    """The one label that has no operation and costs nothing."""
    return Labels(np.zeros((1, columns), np.int64), np.zeros((1, 0), np.int64))


def within(costs: Ints, caps: Ints) -> Mask:
    """Which rows are at most the caps in every column. Either argument may be the single row."""
    return np.asarray((costs <= caps).all(axis=1))


def union(parts: Sequence[Labels]) -> Labels:
    """All the labels. Routes differ in length, so shorter plans are padded."""
    costs = np.concatenate([part.costs for part in parts])
    plans = np.full((len(costs), max(part.plans.shape[1] for part in parts)), _PADDING, np.int64)
    first = 0
    for _, rows in parts:
        plans[first : first + len(rows), : rows.shape[1]] = rows
        first += len(rows)
    return Labels(costs, plans)


def combine(left: Labels, right: Labels, is_maximum: Mask) -> Labels:
    """The non-dominated pairs of labels for orders that cannot delay each other.

    Costs add up, except in the columns marked `is_maximum`.
    """
    check_size(left.costs.size * len(right.costs))
    i, j = np.indices((len(left.costs), len(right.costs))).reshape(2, -1)
    first, second = left.costs[i], right.costs[j]
    costs = np.where(is_maximum, np.maximum(first, second), first + second)
    kept = non_dominated(costs)
    check_size(int(kept.sum()) * (left.plans.shape[1] + right.plans.shape[1]))
    return Labels(costs[kept], np.hstack([left.plans[i[kept]], right.plans[j[kept]]]))


def check_size(cells: int) -> None:
    """Raise `TooLarge` rather than hold this many numbers."""
    if cells > _MAX_CELLS:
        raise TooLarge


def non_dominated(costs: Ints) -> Mask:
    """Which rows no other dominates and no earlier one equals. Costs are exact as floats."""
    varying = (costs != costs[:1]).any(axis=0)
    if not varying.any():
        return np.equal(np.arange(len(costs)), 0)
    return np.asarray(moocore.is_nondominated(costs[:, varying]))


def covered(costs: Ints, known: Ints, additions: Ints | None = None) -> Mask:
    """Which rows a known row equals or dominates, whichever of the `additions` is added."""
    if additions is None:
        additions = np.zeros((1, costs.shape[1]), np.int64)
    return _covered(*map(np.ascontiguousarray, (costs, known, additions)))


@kernel
def _covered(costs: Ints, known: Ints, additions: Ints) -> Mask:
    answer = np.ones(len(costs), np.bool_)
    # Neighbouring rows are alike, so each search starts at the row that ended the last one.
    cover = 0
    for row in range(len(costs)):
        for addition in range(len(additions)):
            for _ in range(len(known)):
                for column in range(costs.shape[1]):
                    if known[cover, column] > costs[row, column] + additions[addition, column]:
                        break
                else:
                    break
                cover = cover + 1 if cover + 1 < len(known) else 0
            else:
                answer[row] = False
                break
    return answer
