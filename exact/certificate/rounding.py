"""Prices as a few coarse changes to earlier ones, which is how a certificate stores them."""

import numpy as np
from numpy.typing import NDArray

from ...core.kernel import kernel
from ...core.shop import Ints
from ..deadline.starts import BLOCK, Slots

_Compact = NDArray[np.integer]


def approach(old: Ints, wanted: Ints, scale: int, slots: Slots) -> tuple[Ints, _Compact, _Compact]:
    """Prices near those wanted, with the format's gaps and changes. A scale of 1 is exact."""
    prices, (gaps, changes) = old.copy(), np.empty((2, len(old)), np.int64)
    count = _approach(prices, wanted, scale, slots.width, slots.width - BLOCK - 1, gaps, changes)
    return prices, _compact(gaps[:count]), _compact(changes[:count])


def _compact(numbers: Ints) -> _Compact:
    return numbers.astype(np.min_scalar_type(-1 - int(np.abs(numbers).max(initial=0))))


@kernel
def _approach(
    prices: Ints, wanted: Ints, scale: int, width: int, horizon: int, gaps: Ints, changes: Ints
) -> int:
    """An operation pays for a run of slots, so each slot makes up for the error before it."""
    count = gap = 0
    for row in range(0, len(prices), width):
        short = 0
        for slot in range(row, row + horizon):
            short += wanted[slot] - prices[slot]
            change = max((short + scale // 2) // scale, -prices[slot] // scale)
            if change:
                price = max(0, prices[slot] + scale * change)
                short, prices[slot] = short - (price - prices[slot]), price
                gaps[count], changes[count], count, gap = gap, change, count + 1, -1
            gap += 1
        gap += 1  # A machine's last slot has no price.
    return count
