"""Names on the bars of a Gantt chart, wherever they fit."""

from collections.abc import Sequence
from itertools import product
from typing import Any, cast

from matplotlib.backend_bases import RendererBase
from matplotlib.text import Text

from .layout import Bar
from .style import printable

_SMALLEST_POINTS = 5.0
_LENGTHS = (16, 12, 9, 7, 5, 3)


class BarLabel(Text):
    """Shows the first of its spellings that fits, shrinking a little if it must, or none.

    A name goes on its bar, or else behind it up to the time `free_until`. The label decides each
    time it is drawn, so that a resized or zoomed figure stays right.
    """

    def __init__(
        self, bar: Bar, free_until: float, spellings: Sequence[str], size: float, **properties: Any
    ) -> None:
        super().__init__(text=spellings[0], va="center_baseline", **properties)
        self._bar, self._free_until, self._spellings, self._size = bar, free_until, spellings, size
        self.set_in_layout(False)

    def draw(self, renderer: RendererBase) -> None:
        """Draw the name, if there is room for it in view."""
        assert self.axes is not None
        bar, (low, high) = self._bar, self.axes.get_xlim()
        origin, unit = self.axes.transData.transform([(0, 0), (1, 1)])
        across, down = abs(unit - origin) * _points_per_pixel(renderer)
        size, middle = min(self._size, bar.height * down), bar.top + bar.height / 2
        start, end = max(bar.start, low), min(bar.end, high)
        if size < _SMALLEST_POINTS or start > end or (start == end and not bar.date):
            return
        margin = 7 if bar.operation is None else 2
        gap = 3 if bar.date else 0.5  # A date's mark reaches beyond it.
        places = (
            ((start + end) / 2, "center", (end - start) * across - margin),
            (end + gap / across, "left", (min(self._free_until, high) - end) * across - gap - 0.5),
        )
        for spelling, (x, side, room) in product(self._spellings, places):
            if self._fit(renderer, spelling, size, room):
                self.set(position=(x, middle), horizontalalignment=side)
                super().draw(renderer)
                return

    def _fit(self, renderer: RendererBase, spelling: str, size: float, room: float) -> bool:
        """Take this spelling, at the largest size that fits in `room` points, if it is legible."""
        # Measuring is slow, and hardly a name is narrower than this.
        if room < 0.4 * _SMALLEST_POINTS * len(spelling):
            return False
        self.set(text=spelling, fontsize=size)
        needed = self.get_window_extent(renderer).width * _points_per_pixel(renderer)
        fitted = size * min(1, room / max(needed, 1))
        self.set_fontsize(max(fitted, _SMALLEST_POINTS))
        return fitted >= _SMALLEST_POINTS


def _points_per_pixel(renderer: RendererBase) -> float:
    return 1 / cast(float, renderer.points_to_pixels(1.0))


def spellings(orders: Sequence[str]) -> dict[str, list[str]]:
    """Each order's name, then ever shorter ones, for as long as no two orders look alike.

    All keep their beginning, or all their end: whichever tells them apart sooner.
    """
    names = [printable(order, 60) for order in orders]
    beginnings = [[f"{name[:length]}…" for name in names] for length in _LENGTHS]
    ends = [[f"…{name[-length:]}" for name in names] for length in _LENGTHS]
    distinct = [[cut for cut in side if len(set(cut)) == len(cut)] for side in (beginnings, ends)]
    return {
        order: [name, *(cut for cut in cuts if len(cut) < len(name))]
        for order, name, *cuts in zip(orders, names, *max(distinct, key=len), strict=True)
    }
