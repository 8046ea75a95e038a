"""From the archive to checked points."""

from collections.abc import Callable, Iterator
from copy import copy
from time import monotonic

import numpy as np

from ...core.shop import Ints
from ...problem.front import Point
from ...problem.numbers import Number
from ...problem.objectives import sense
from .archive import Archive
from .labels import non_dominated


def checked_points(
    archive: Archive, names: tuple[str, ...], out_of_time: Callable[[], bool]
) -> tuple[tuple[Point, ...], bool]:
    """The archive's points, sorted, and whether they are the complete front.

    If time runs out, those left out are the ones nearest to others.
    """
    archive = copy(archive)  # A search that is stuck in a solver may still be running.
    space, labels = archive.space, archive.labels
    trusted = space.exact and not archive.is_refuted()
    points: list[Point] = []
    for row in _spread(labels.costs):
        if len(points) > len(names) and out_of_time():
            break
        proven = trusted and archive.is_proven(labels.costs[row])
        points.append(space.point(labels, row, proven))
    complete = archive.complete and sum(point.proven for point in points) == len(labels.costs)

    def minimised(point: Point) -> list[Number]:
        return [sense(name) * point.objectives[name] for name in names]

    # Removing idle time may have let an unproven point overtake another.
    points.sort(key=lambda point: (minimised(point), not point.proven))
    columns = np.array([minimised(point) for point in points], dtype=object).T
    ranks = np.column_stack([np.unique(column, return_inverse=True)[1] for column in columns])
    kept = tuple(point for point, keep in zip(points, non_dominated(ranks), strict=True) if keep)
    return kept, complete and len(kept) == len(points)


def seconds_per_point(archive: Archive) -> float:
    """How long it takes to turn a label into a checked point."""
    started = monotonic()
    archive.space.point(archive.labels, 0, proven=False)
    return monotonic() - started


def _spread(costs: Ints) -> Iterator[int]:
    """All rows: the best of each column, then always the one farthest from those so far."""
    scaled = ((costs - costs.min(axis=0)) / (np.ptp(costs, axis=0) + 1)).T.copy()
    distance = np.full(len(costs), np.inf)
    extremes = list(dict.fromkeys(costs.argmin(axis=0).tolist()))
    for position in range(len(costs)):
        row = extremes[position] if position < len(extremes) else int(distance.argmax())
        yield row
        distance = np.minimum(distance, np.abs(scaled - scaled[:, row, None]).sum(axis=0))
        distance[row] = -1
