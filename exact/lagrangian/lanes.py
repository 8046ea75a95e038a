"""Keep a panel's lanes fresh: each is priced for one state of the search, drawn at random.

Any multipliers give a bound, so nothing here but the lanes' sizes matters to the proof.
"""

import numpy as np

from ...core.shop import Ints
from .context import Context
from .cost_to_go import CostToGo, make_cost_to_go
from .grid import HUGE
from .panel import MAX_SHIFT, MOST_IN_LANE, NO_PANEL, Panel, fill_lane
from .pricing import Floats, Pace, ascend, of_one_unit
from .space import DONE

_PACE = Pace(32, 0.08, 0.02)
# Loops over lanes are fastest in whole blocks.
_BLOCK, _MOST_LANES = 32, 64
# For one thread's panel, and for all together.
_OWN_BYTES, _ALL_BYTES = 2**28, 2**30
# States that are drawn for one lane, at most, while the lanes before it rule them out.
_DRAWS = 8


class Lanes:
    """For one search, whose states all descend from those that it has been shown.

    Attributes:
        latest: The multipliers of the newest lane, on the rough grid.
    """

    def __init__(self, context: Context, to_go: CostToGo, guess: Floats, cutoff: int) -> None:
        self._context, self._to_go, self.latest = context, to_go, guess
        self._multipliers: list[Floats] = []
        self._filled, self._cutoff = 0, cutoff
        self.panel = NO_PANEL

    def renew(self, states: Ints, count: int, cutoff: int, random: np.random.Generator) -> None:
        """Replace the oldest lanes by up to `count` that suit these states."""
        grid, routes = self._context.grid, self._to_go.routes
        self.panel = self.panel if self.panel.lanes else self._empty_panel()
        ends = states[:, : len(routes)]
        is_open = ends != DONE
        done = grid.first_operation[routes + 1]
        first = np.where(is_open, grid.option_operation[ends - 1], done).min(axis=0)
        ready = np.where(is_open, states[:, len(routes) : 2 * len(routes)], HUGE).min(axis=0)
        count = min(count, self.panel.lanes)
        for state in states[random.integers(len(states), size=_DRAWS * count)]:
            if not count or self._context.stop[0]:
                return
            if (guess := self._guess(state, cutoff)) is not None:
                self._add(self._priced(state, guess), first, ready)
                count -= 1

    def _empty_panel(self) -> Panel:
        context, grid, to_go = self._context, self._context.grid, self._to_go
        spans = zip(*grid.first_operation[[to_go.routes, to_go.routes + 1]], strict=True)
        choices = np.concatenate([np.diff(grid.first_option[a : b + 1]) for a, b in spans])
        options, has_choice = len(to_go.by_option), choices > 1
        own_row = np.where(has_choice, options + has_choice.cumsum(), choices.cumsum()) - 1
        rows, columns = options + int(has_choice.sum()), min(grid.slots, int(1.1 * to_go.top)) + 1
        room = min(_OWN_BYTES, _ALL_BYTES // context.threads)
        fitting = room // (4 * columns * (rows + len(to_go.unused)))
        lanes = min(_MOST_LANES, 1 << fitting.bit_length() >> 1)
        largest = (self._cutoff + 2 * int(to_go.unused[:, 0].sum())) * len(to_go.routes)
        shift = min((largest // MOST_IN_LANE).bit_length(), MAX_SHIFT)
        sizes = rows * columns, len(to_go.unused) * columns, len(to_go.routes) + 1
        cells, unused, shares = (np.zeros(size * lanes, np.int32) for size in sizes)
        return Panel(0, lanes, columns, shift, cells, unused, own_row, shares)

    def _guess(self, state: Ints, cutoff: int) -> Floats | None:
        """The multipliers of the state's best lane, or None if that rules it out."""
        grid, to_go, panel = self._context.grid, self._to_go, self.panel
        if not self._filled:
            return self.latest
        orders, machines = len(to_go.routes), len(to_go.unused)
        columns = np.minimum(state[orders : 2 * orders + machines] >> grid.shift, panel.columns - 1)
        cells = panel.to_go.reshape(-1, panel.columns, panel.lanes)
        unused = panel.unused.reshape(-1, panel.columns, panel.lanes)
        left = np.flatnonzero(state[:orders] != DONE)
        low = grid.first_option[grid.option_operation[state[left] - 1]]
        counts = state[left] - low
        begins, owner = counts.cumsum() - counts, left.repeat(counts)
        options = (low - begins).repeat(counts) + np.arange(len(owner))
        free = columns[orders + grid.option_machine[options] - to_go.machine]
        costs = cells[to_go.option_row[owner] + options, np.maximum(columns[owner], free)]
        bounds = np.minimum.reduceat(costs, begins).sum(axis=0)
        bounds -= unused[np.arange(machines), columns[orders:]].sum(axis=0)
        lane = int(bounds[: self._filled].argmax())
        is_out = int(state[-1]) + (int(bounds[lane]) << panel.shift) >= cutoff
        return None if is_out else self._multipliers[lane]

    def _priced(self, state: Ints, guess: Floats) -> Floats:
        context, to_go = self._context, self._to_go
        rough, orders = context.rough, len(to_go.routes)
        left = np.flatnonzero(state[:orders] != DONE)
        times = state[orders : 2 * orders + len(to_go.unused)] + rough.nudge
        first = rough.grid.option_operation[state[left] - 1]
        part = of_one_unit(to_go.routes[left], first, times[left], to_go.machine, times[orders:])
        return ascend(rough.grid, part, guess, HUGE, _PACE, context.stop).multipliers

    def _add(self, multipliers: Floats, first: Ints, ready: Ints) -> None:
        context, panel, lane = self._context, self.panel, self._filled % self.panel.lanes
        fine = context.rough.refined(multipliers)
        to_go = make_cost_to_go(context.grid, self._to_go.routes, self._to_go.machine, fine)
        if (int(to_go.unused[:, 0].sum()) >> panel.shift) + len(to_go.unused) > MOST_IN_LANE:
            return
        fill_lane(context.grid, to_go, panel, lane, first, ready)
        self._multipliers[lane : lane + 1] = [multipliers]
        self._filled, self.latest = self._filled + 1, multipliers
        self.panel = panel._replace(used=min(panel.lanes, -(-self._filled // _BLOCK) * _BLOCK))
