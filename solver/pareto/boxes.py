"""The epsilon-constraint method, on the boxes that may still hold a point of the front.

A box is a row of caps and holds the plans that cost at most that in every column. Every plan
that no label equals or dominates lies in one of the boxes: they are the labels' local upper bounds.
"""

from collections.abc import Callable, Iterator
from math import inf
from typing import NamedTuple

import numpy as np

from ...core.costs import MAX_COST
from ...core.shop import Ints
from ...core.subproblem import Incumbent, Limit, Subproblem
from .archive import Archive, Space
from .labels import covered, non_dominated, within

# Improves the incumbent for at most so many seconds, and says whether that time ran out.
Solve = Callable[[Incumbent, float], bool]

_GROWTH = 4


class Settled(NamedTuple):
    """What a search under the caps on all columns but the first has shown of that column."""

    bound: int
    is_closed: bool
    ran_out_of_time: bool


def by_boxes(archive: Archive, solve: Solve, seconds: float = inf) -> Iterator[None]:
    """Settle the boxes by a method."""

    def settle(caps: Ints, seconds: float) -> Settled:
        incumbent = _incumbent(archive, caps)
        ran_out_of_time = solve(incumbent, seconds)
        archive.learn(incumbent)
        return Settled(incumbent.bound, incumbent.closed, ran_out_of_time)

    return settle_boxes(archive, settle, seconds)


def settle_boxes(
    archive: Archive, settle: Callable[[Ints, float], Settled], seconds: float
) -> Iterator[None]:
    """Settle box after box, the largest first.

    Each gets `seconds`, so that a hard one does not hold up the rest. Those left open get more in
    the next round.
    """
    region = _Region(archive)
    while True:
        tried = region.boxes[:0, 1:]
        more_time_may_help = False
        while True:
            yield from region.update()
            untried = region.boxes[~covered(-region.boxes[:, 1:], -tried)]
            if not len(untried):
                break
            caps = _largest(untried, archive)[1:]
            bound, is_closed, ran_out_of_time = settle(caps, seconds)
            more_time_may_help |= ran_out_of_time and not is_closed
            archive.rule_out(np.array([[bound - 1, *caps]]))
            tried = tried if is_closed else np.vstack([tried, caps])
            yield
        if not len(region.boxes) or not more_time_may_help:
            archive.complete = not len(region.boxes)
            return
        seconds *= _GROWTH


def box_subproblem(space: Space, caps: Ints) -> Subproblem:
    """Minimise column 0 while the other columns keep their caps."""
    limits = (Limit(costs, int(cap)) for costs, cap in zip(space.columns[1:], caps, strict=True))
    binding = (limit for limit in limits if limit.cap < MAX_COST)
    return Subproblem(space.shop, space.columns[0], (*binding, *space.limits))


class _Region:
    """The boxes that are not known to be empty, none inside another."""

    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        self._removed: set[bytes] = set()
        self.boxes: Ints = np.full((1, len(archive.space.names)), MAX_COST)

    def update(self) -> Iterator[None]:
        """Catch up with the archive, to which others add too."""
        for costs in self._archive.labels.costs:
            if costs.tobytes() not in self._removed:
                self._removed.add(costs.tobytes())
                self._remove(costs)
                yield
        self.boxes = self.boxes[~self._archive.is_empty(self.boxes)]

    def _remove(self, costs: Ints) -> None:
        """Take out all that these costs equal or dominate: what is left is less in some column."""
        holds = within(costs, self.boxes)
        others = self.boxes[~holds]
        parts = np.where(np.eye(len(costs), dtype=bool), costs - 1, self.boxes[holds, None])
        parts = parts.reshape(-1, len(costs))
        parts = parts[non_dominated(-parts)]
        self.boxes = np.vstack([others, parts[~covered(-parts, -others)]])


def _largest(boxes: Ints, archive: Archive) -> Ints:
    """By the volume that lies within the range of the labels."""
    best, worst = archive.labels.costs.min(axis=0), archive.labels.costs.max(axis=0)
    sides = np.clip(boxes, best, worst) - best + 1
    largest: Ints = boxes[np.log(sides).sum(axis=1).argmax()]
    return largest


def _incumbent(archive: Archive, caps: Ints) -> Incumbent:
    """The box's subproblem, with the best plan and bound that earlier solves give for it."""
    incumbent = Incumbent(box_subproblem(archive.space, caps))
    labels = archive.labels.take(within(archive.labels.costs[:, 1:], caps))
    if len(labels.costs):
        incumbent.offer(labels.plan(int(labels.costs[:, 0].argmin())))
    wider = archive.empty[within(caps, archive.empty[:, 1:])]
    incumbent.raise_bound(int(wider[:, 0].max(initial=-1)) + 1)
    return incumbent
