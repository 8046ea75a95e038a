"""Which enumeration completes a front, and how it shares the time with the weighted sums."""

from collections.abc import Iterator
from contextlib import suppress
from time import monotonic

from ...exact import lagrangian
from ...problem.objectives import TIME_OBJECTIVES
from .archive import Archive, Space
from .assignments import by_orders, by_units
from .boxes import Solve, box_subproblem, by_boxes
from .labels import TooLarge
from .samples import by_weights

# A solve first gets this share of the time limit, within these seconds.
_SOLVE_SHARE = 0.02
_SOLVE_SECONDS = (0.05, 2.0)
# So few operations are enumerated sooner than a solver is loaded.
_TINY = 10


def by_structure(archive: Archive, solve: Solve, time_limit: float) -> Iterator[None]:
    """Take turns between completing the front and spreading points along it.

    Whichever has used less time goes next. The weighted sums start late, as small fronts are
    complete by then, and their time counts for more the longer they have found nothing new.
    """
    least, most = _SOLVE_SECONDS
    seconds = min(max(time_limit * _SOLVE_SHARE, least), most)
    samples = by_weights(archive, solve, seconds)
    steps = _completion(archive, solve, seconds)
    yield next(steps, None)  # Loads or compiles kernels, which is no sign of a large front.
    started, charged, misses = monotonic(), seconds, 0
    for _ in steps:
        yield
        while charged < (now := monotonic()) - started:
            misses = 0 if next(samples) else misses + 1
            # Once for the clock, which ran on, and at least once more for the other's turn.
            charged += (2 + misses) * (monotonic() - now)
            yield


def _completion(archive: Archive, solve: Solve, seconds: float) -> Iterator[None]:
    with suppress(TooLarge):
        if archive.space.names[0] not in TIME_OBJECTIVES:
            yield from by_orders(archive)
        elif not _prefers_boxes(archive.space):
            yield from by_units(archive)
    if not archive.complete:
        yield from by_boxes(archive, solve, seconds)


def _prefers_boxes(space: Space) -> bool:
    """Whether the Lagrangian method can settle the boxes, and there is enough work to start it."""
    orders = space.shop.instance.orders
    if sum(max(len(route.operations) for route in order.routes) for order in orders) <= _TINY:
        return False
    return lagrangian.refusal(box_subproblem(space, space.floor[1:])) is None
