"""Longer slots, on which multipliers are found several times faster. They give no bound."""

import numpy as np

from ...core.subproblem import Subproblem
from .grid import Grid, make_grid
from .pricing import Floats

# A typical operation keeps at least so many slots.
_TYPICAL_SLOTS = 20


class RoughGrid:
    """Times are rounded to the nearest slot, so that machines are as crowded as they really are.

    Attributes:
        nudge: The ticks to add to a time, so that rounding it down gives the nearest slot.
    """

    def __init__(self, subproblem: Subproblem, makespan: int, fine: Grid) -> None:
        blur = max(0, (fine.typical_slots // _TYPICAL_SLOTS).bit_length() - 1)
        self.grid = grid = make_grid(subproblem, makespan, blur) if blur else fine
        self._fine, self._parts = fine, 1 << blur
        self.nudge = (1 << grid.shift >> 1) * (blur > 0)
        self._worth = grid.quantum * fine.scale / (grid.scale * fine.quantum * self._parts)

    def refined(self, multipliers: Floats) -> Floats:
        """The same prices of machines, in the slots and quanta of the fine grid."""
        prices = np.minimum(multipliers * np.float32(self._worth), self._fine.max_multiplier)
        by_machine = prices.reshape(-1, self.grid.slots).repeat(self._parts, axis=1)
        return np.asarray(by_machine[:, : self._fine.slots], np.float32).ravel()

    def roughened(self, multipliers: Floats) -> Floats:
        """The other way."""
        fine = multipliers.reshape(-1, self._fine.slots)
        sums = np.add.reduceat(fine, np.arange(0, self._fine.slots, self._parts), axis=1)
        return (sums / (self._worth * self._parts)).astype(np.float32).ravel()
