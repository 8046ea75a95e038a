"""Which target the next sweep of a unit, or tree of a certificate, should try to refute."""

from math import log, sqrt
from time import monotonic

# Each sweep should take this many times the work of the one before.
_GROWTH = 4.0
# One that takes so much more has aimed too high, unless it is small anyway.
_OVERSHOOT, _FEW_MOVES = 40, 1_000_000
# The last target is tried at once if it is no more than so many steps away.
_LEAP = 1.7
# The share of the time left that a sweep aims to take if there is none for another.
_LAST_SHARE = 0.6


class Targets:
    """The work grows about exponentially with the target, at a rate that each sweep measures.

    Work that can lower its target on the way aims the last one at `boldness` times as much.
    """

    def __init__(self, step: float, least: int, deadline: float, boldness: float = 1) -> None:
        self._step, self._least, self._deadline = max(step, least), least, deadline
        self._moves, self._rise, self._began, self._seconds = 0, 0, 0.0, 0.0
        self._has_retreated, self._boldness = False, boldness

    @property
    def most_moves(self) -> float:
        """After so many, a lower target is the better bet. The first is low enough anyway."""
        may_retreat = self._moves and self._rise > self._least
        return _OVERSHOOT * self._moves + _FEW_MOVES if may_retreat else float("inf")

    def next(self, lower: int, cutoff: int) -> int:
        """Above what is proven, and not above what is of use."""
        self._began, step = monotonic(), self._step
        if self._affordable() < _GROWTH**2:
            step = self._last_step()
            is_near = cutoff - lower <= 1.2 * step
        else:
            is_near = cutoff - lower <= _LEAP * step
        # After a retreat, a leap could lead to the very target that was given up.
        leaps = is_near and not self._has_retreated
        self._rise = cutoff - lower if leaps else min(max(self._least, int(step)), cutoff - lower)
        return lower + self._rise

    def within_reach(self, lower: int, seconds: float) -> float:
        """What the work in hand should aim at, with so many seconds left.

        The forecast may be far off, so this sinks from the start, and faster towards the end.
        """
        share_left = max(seconds, 0) / max(self._deadline - self._began, 1e-9)
        return lower + self._last_step() * sqrt(share_left)

    def note(self, moves: int) -> None:
        """The target fell to this much work."""
        if self._moves:
            pace = self._rise * log(_GROWTH) / log(max(moves / self._moves, 1.1))
            self._step = max(self._least, self._step / 2, min(pace, 2 * self._step))
        self._moves, self._seconds = max(moves, 1), monotonic() - self._began
        self._has_retreated = False

    def retreat(self) -> bool:
        """The sweep was given up. Say whether a lower target is left to try."""
        self._step, self._has_retreated = max(self._least, self._rise / 3), True
        return self._rise > self._least

    def _affordable(self) -> float:
        """As a multiple of the last sweep's work."""
        return _LAST_SHARE * (self._deadline - self._began) / max(self._seconds, 1e-9)

    def _last_step(self) -> float:
        return self._step * log(max(self._boldness * self._affordable(), 1.3), _GROWTH)
