"""Once every order has its unit, units are independent: solve and remember each."""

from threading import Lock

import numpy as np

from ...core.shop import Ints
from .climb import Climb
from .context import UNBOUNDED, Context
from .prefixes import NO_PREFIX, rest_after
from .pricing import Floats, Pace, ascend
from .sequencing import Outcome, search
from .space import bytes_per_width

_FIRST_PACE = Pace(48, 0.12, 0.02)
_FINE_PACE = Pace(4000, 0.08, 0.003, 0.95, 0.1)
_POLISH_PACE = Pace(96, 0.15, 0.015)
_FIRST_WIDTH, _WIDEST_BEAM = 32, 512
_GROWTH = 4
# The memory for all threads' searches together.
_SEARCH_BYTES = 2**30
_MAX_REMEMBERED = 100_000


class Load:
    """One unit with a set of orders, and what is known of their best schedule.

    Attributes:
        lower: No schedule of the load costs less.
        priced: Its first bound, before any search.
        cost: The cost of `options`, the best schedule so far.
        width: Of the next beam, or of one that takes as long as the next target; 0 until priced.
        exhausted: Whether even the lowest target is too much for the memory.
        is_climbing: Whether a target is set and not yet decided.
    """

    def __init__(self, context: Context, routes: Ints) -> None:
        grid = context.grid
        self._context, self.routes = context, routes
        self._machines = grid.machines_of(routes)
        self.operations = int(
            (grid.first_operation[routes + 1] - grid.first_operation[routes]).sum()
        )
        self.lower, self.priced, self.cost, self.options = 0, 0, UNBOUNDED, NO_PREFIX
        self.width, self.polished, self.exhausted, self.is_climbing = 0, 0, False, False
        self._priced_for = _FIRST_WIDTH
        self._climb: Climb | None = None
        self._searching, self._lock = Lock(), Lock()
        row = bytes_per_width(len(routes), len(self._machines), self.operations, grid.rules.apply)
        self._max_width = max(1, _SEARCH_BYTES // context.threads // row)

    @property
    def solved(self) -> bool:
        """Whether the best schedule is proven best."""
        return self.lower >= self.cost

    def price(self, multipliers: Floats, cutoff: int) -> None:
        """Give the load its first bound, starting from multipliers for the whole shop."""
        if not self.width:
            self._reprice(self._own(multipliers), cutoff, _FIRST_PACE)
            self.priced = self.lower
            self.width = self.width or min(_FIRST_WIDTH, self._max_width)

    def deepen(self, cutoff: int) -> None:
        """Search for a schedule below `cutoff` or a proof of none, harder than the last time.

        Beyond the widest beam this only sets a target, and calls of `climb` do the work.
        """
        with self._searching:
            if self.is_climbing:
                return
            multipliers, width = self._multipliers(), self.width
            if width >= _GROWTH * self._priced_for and self.lower < min(cutoff, self.cost):
                pace = _FINE_PACE._replace(steps=min(width // 2, _FINE_PACE.steps))
                multipliers, self._priced_for = self._reprice(multipliers, cutoff, pace), width
            cutoff = min(cutoff, self._cutoff())
            if self.lower >= cutoff or self.exhausted:
                return
            if width <= min(_WIDEST_BEAM, self._max_width):
                self._raise(self._search(NO_PREFIX, multipliers, cutoff, width).bound)
                self.width *= _GROWTH if self.lower < min(cutoff, self.cost) else 1
            else:
                self._climb = self._climb or self._new_climb()
                self._climb.aim(self.lower, cutoff, multipliers)
                self.is_climbing = True

    def climb(self, random: np.random.Generator) -> bool:
        """Work on the target, or say that there is nothing to do just now."""
        if not (self._climb and self._climb.step(random)):
            return False
        with self._searching:
            if self.is_climbing and not self._climb.is_under_way:
                self._raise(min(self._climb.bound, self.cost))
                self.width = max(self.width + 1, _GROWTH * self._climb.moves // self.operations)
                self.exhausted, self.is_climbing = self._climb.is_exhausted, False
        return True

    def polish(self, random: np.random.Generator) -> None:
        """Fix ever more of a good schedule, re-pricing and searching the rest each time."""
        context = self._context
        self.polished += 1
        width = min(int(40 * self.polished**1.3), self._max_width // 8 + 1)
        multipliers = self._multipliers() * np.float32(random.uniform(0.8, 1))
        stride = self.operations * random.uniform(0.06, 0.14) + 1
        fresh = not len(self.options) or random.random() < 0.6
        options, cost = (NO_PREFIX, UNBOUNDED) if fresh else (self.options, self.cost)
        for fixed in np.arange(0 if fresh else stride * random.random(), self.operations, stride):
            prefix = options[: int(fixed)]
            part, spent, _ = rest_after(context, self.routes, prefix)
            priced = ascend(
                context.grid, part, multipliers, cost - spent, _POLISH_PACE, context.stop
            )
            if priced.bound + spent >= cost or context.stop[0]:
                return
            multipliers = priced.multipliers
            found = self._search(prefix, multipliers, cost, width)
            if found.cost < cost:
                options, cost = np.concatenate([prefix, found.options]), found.cost
            if found.bound >= cost:
                return

    def adopt(self, options: Ints) -> None:
        """Take note of a whole schedule found elsewhere."""
        self._keep(options, rest_after(self._context, self.routes, options).spent)

    def _cutoff(self) -> int:
        """Schedules that cost this much are of no use. Costs are whole multiples of the scale."""
        return min(self.cost - self._context.grid.scale + 1, self._context.cutoff)

    def _keep(self, options: Ints, cost: int) -> None:
        with self._lock:
            if cost < self.cost:
                self.options, self.cost = options, cost

    def _raise(self, bound: int) -> None:
        scale = self._context.grid.scale
        with self._lock:
            self.lower = max(self.lower, -(-bound // scale) * scale)

    def _new_climb(self) -> Climb:
        context, grid = self._context, self._context.grid
        step = max((self.lower - self.priced) / 4, grid.operation_cost / 10)
        return Climb(context, self.routes, step, self._max_width, self.adopt, self._cutoff)

    def _own(self, multipliers: Floats) -> Floats:
        slots = self._context.grid.slots
        return multipliers[self._machines.start * slots : self._machines.stop * slots]

    def _multipliers(self) -> Floats:
        kept = self._context.recall(self)
        return self._own(self._context.first_multipliers) if kept is None else kept

    def _reprice(self, multipliers: Floats, cutoff: int, pace: Pace) -> Floats:
        context, part = self._context, rest_after(self._context, self.routes, NO_PREFIX).part
        priced = ascend(context.grid, part, multipliers, min(cutoff, self.cost), pace, context.stop)
        self._raise(priced.bound)
        context.remember(self, priced.multipliers)
        return priced.multipliers

    def _search(self, prefix: Ints, multipliers: Floats, cutoff: int, width: int) -> Outcome:
        """Search on from the prefix. The bound is for schedules that begin with it."""
        context = self._context
        to_go, root = rest_after(context, self.routes, prefix).as_state(context.grid, multipliers)
        found = search(context.grid, to_go, root, cutoff, width, context.stop)
        if len(found.options):
            self._keep(np.concatenate([prefix, found.options]), found.cost)
        return found


class Loads:
    """The loads met so far."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._known: dict[bytes, Load] = {}

    def of(self, routes: Ints) -> list[Load]:
        """The loads of an assignment: one route for each order."""
        if len(self._known) > _MAX_REMEMBERED:
            self._known.clear()
        units = self._context.grid.route_unit[routes]
        return [self._load(routes[units == unit]) for unit in sorted(set(units.tolist()))]

    def offer(self, loads: list[Load]) -> None:
        """Offer the incumbent the loads' best schedules, if together they beat its plan."""
        context = self._context
        if sum(load.cost for load in loads) < min(
            UNBOUNDED, context.incumbent.cost * context.grid.scale
        ):
            options = np.concatenate([load.options for load in loads])
            context.incumbent.offer(context.grid.option_source[options])

    def _load(self, routes: Ints) -> Load:
        key = routes.tobytes()
        return self._known.get(key) or self._known.setdefault(key, Load(self._context, routes))
