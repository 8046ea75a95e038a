"""Once every order has its unit, units are independent: solve and remember each."""

from threading import Lock

import numpy as np

from ...core.shop import Ints
from ...core.timing import earliest_start
from .context import UNBOUNDED, Context
from .cost_to_go import CostToGo, make_cost_to_go
from .end_table import fits
from .end_tree import EndTree
from .pricing import Floats, Pace, Relaxation, ascend
from .sequencing import Outcome, root_front, search
from .space import bytes_per_width
from .sweep import Sweep
from .targets import Targets

_FIRST_PACE = Pace(48, 0.12, 0.02)
_FINE_PACE = Pace(4000, 0.08, 0.003, 0.95, 0.1)
_POLISH_PACE = Pace(96, 0.15, 0.015)
_FIRST_WIDTH, _WIDEST_BEAM = 32, 512
_GROWTH = 4
# The memory for all threads' searches together.
_SEARCH_BYTES = 2**30
_MAX_REMEMBERED = 100_000
_NOTHING = np.zeros(0, np.int64)


class Load:
    """One unit with a set of orders, and what is known of their best schedule.

    Attributes:
        lower: No schedule of the load costs less.
        priced: Its first bound, before any search.
        cost: The cost of `options`, the best schedule so far.
        width: Of the next beam, or of one that takes as long as the next sweep; 0 until priced.
        exhausted: Whether even the lowest target is too much for the memory.
    """

    def __init__(self, context: Context, routes: Ints) -> None:
        grid = context.grid
        self._context, self.routes = context, routes
        unit = grid.route_unit[routes[0]]
        self._machines = range(grid.first_machine[unit], grid.first_machine[unit + 1])
        self.operations = int(
            (grid.first_operation[routes + 1] - grid.first_operation[routes]).sum()
        )
        self.lower, self.priced, self.cost, self.options = 0, 0, UNBOUNDED, _NOTHING
        self.width, self.polished, self.exhausted = 0, 0, False
        self._priced_for = _FIRST_WIDTH
        self._targets: Targets | None = None
        self._sweep: Sweep | EndTree | None = None
        self._end_tree: EndTree | None = None
        self._searching, self._lock = Lock(), Lock()
        row = bytes_per_width(len(routes), len(self._machines), self.operations, grid.rules.apply)
        self._max_width = max(1, _SEARCH_BYTES // context.threads // row)

    @property
    def solved(self) -> bool:
        """Whether the best schedule is proven best."""
        return self.lower >= self.cost

    @property
    def is_sweeping(self) -> bool:
        """Whether a sweep has been started, which calls of `sweep` will finish."""
        return self._sweep is not None

    def price(self, multipliers: Floats, cutoff: int) -> None:
        """Give the load its first bound, starting from multipliers for the whole shop."""
        if not self.width:
            self._reprice(self._own(multipliers), cutoff, _FIRST_PACE)
            self.priced = self.lower
            self.width = self.width or min(_FIRST_WIDTH, self._max_width)

    def deepen(self, cutoff: int) -> None:
        """Search for a schedule below `cutoff` or a proof of none, harder than the last time.

        Beyond the widest beam, this only starts a sweep.
        """
        with self._searching:
            if self.is_sweeping:
                return
            multipliers, width = self._multipliers(), self.width
            if width >= _GROWTH * self._priced_for and self.lower < min(cutoff, self.cost):
                pace = _FINE_PACE._replace(steps=min(width // 2, _FINE_PACE.steps))
                multipliers, self._priced_for = self._reprice(multipliers, cutoff, pace), width
            cutoff = min(cutoff, self._cutoff())
            if self.lower >= cutoff or self.exhausted:
                return
            if width <= min(_WIDEST_BEAM, self._max_width):
                self._raise(self._search(_NOTHING, multipliers, cutoff, width).bound)
                self.width *= _GROWTH if self.lower < min(cutoff, self.cost) else 1
                return
            self._targets = self._targets or self._first_targets()
            target = self._targets.next(self.lower, cutoff)
            if not self._end_tree and fits(self._context, self.routes):
                self._end_tree = EndTree(self._context, self.routes, self.adopt, self._cutoff)
            if self._end_tree and not self._end_tree.is_stuck:
                self._end_tree.target, self._end_tree.moves, self._sweep = target, 0, self._end_tree
                return
            sweep = self.make_sweep(target)
            sweep.most_moves, self._sweep = self._targets.most_moves, sweep

    def make_sweep(self, target: int) -> Sweep:
        """One that hands its schedules to the load."""
        multipliers = self._multipliers()
        to_go, root = self._start(_NOTHING, multipliers)
        front = root_front(self._context.grid, self.routes, root)
        return Sweep(self._context, to_go, front, multipliers, target, self._max_width, self._keep)

    def sweep(self, random: np.random.Generator) -> bool:
        """Go on with the sweep, or say that there is nothing to do just now."""
        sweep, targets = self._sweep, self._targets
        if not (sweep and targets):
            return False
        sweep.aim_below(self._cutoff())
        if not sweep.step(random):
            return False
        with self._searching:
            if sweep.is_over and sweep is self._sweep:
                self._raise(min(sweep.target, self.cost))
                if sweep.target > 0:
                    targets.note(sweep.moves)
                elif sweep is not self._end_tree:
                    self.exhausted = not targets.retreat()
                self.width = max(self.width + 1, _GROWTH * sweep.moves // self.operations)
                self._sweep = None
        return True

    def polish(self, random: np.random.Generator) -> None:
        """Fix ever more of a good schedule, re-pricing and searching the rest each time."""
        context = self._context
        self.polished += 1
        width = min(int(40 * self.polished**1.3), self._max_width // 8 + 1)
        multipliers = self._multipliers() * np.float32(random.uniform(0.8, 1))
        stride = self.operations * random.uniform(0.06, 0.14) + 1
        fresh = not len(self.options) or random.random() < 0.6
        options, cost = (_NOTHING, UNBOUNDED) if fresh else (self.options, self.cost)
        for fixed in np.arange(0 if fresh else stride * random.random(), self.operations, stride):
            prefix = options[: int(fixed)]
            part, spent, _ = self._after(prefix)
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
        self._keep(options, self._after(options)[1])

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

    def _first_targets(self) -> Targets:
        grid = self._context.grid
        operation = grid.quantum * grid.slot_quanta * grid.typical_slots
        step = max((self.lower - self.priced) / 4, operation / 10)
        return Targets(step, grid.scale, self._context.deadline)

    def _own(self, multipliers: Floats) -> Floats:
        slots = self._context.grid.slots
        return multipliers[self._machines.start * slots : self._machines.stop * slots]

    def _multipliers(self) -> Floats:
        kept = self._context.recall(self)
        return self._own(self._context.first_multipliers) if kept is None else kept

    def _reprice(self, multipliers: Floats, cutoff: int, pace: Pace) -> Floats:
        context, part = self._context, self._after(_NOTHING)[0]
        priced = ascend(context.grid, part, multipliers, min(cutoff, self.cost), pace, context.stop)
        self._raise(priced.bound)
        context.remember(self, priced.multipliers)
        return priced.multipliers

    def _search(self, prefix: Ints, multipliers: Floats, cutoff: int, width: int) -> Outcome:
        """Search on from the prefix. The bound is for schedules that begin with it."""
        to_go, root = self._start(prefix, multipliers)
        found = search(self._context.grid, to_go, root, cutoff, width, self._context.stop)
        if len(found.options):
            self._keep(np.concatenate([prefix, found.options]), found.cost)
        return found

    def _start(self, prefix: Ints, multipliers: Floats) -> tuple[CostToGo, Ints]:
        """The tables and the root state for what is left after the prefix."""
        grid = self._context.grid
        part, spent, last = self._after(prefix)
        to_go = make_cost_to_go(grid, part.routes, part.machine, multipliers)
        spent += int(grid.route_cost[part.routes].sum())
        memory = (np.zeros_like(part.ready), last) if to_go.has_setups else ()
        times = part.ready, part.free
        return to_go, np.concatenate([grid.first_option[part.first + 1], *times, *memory, [spent]])

    def _after(self, prefix: Ints) -> tuple[Relaxation, int, Ints]:
        """What is left after these options, the cost so far, and each machine's last family."""
        grid, routes = self._context.grid, self.routes
        first, ends = grid.first_operation[routes], grid.first_operation[routes + 1]
        ready = self._context.arrays.release[grid.route_order[routes]]
        free, last = np.zeros((2, len(self._machines)), np.int64)
        orders = np.searchsorted(ends, grid.option_operation[prefix], side="right")
        machines = grid.option_machine[prefix] - self._machines.start
        for order, k, option in zip(orders, machines, prefix, strict=True):
            time = grid.option_time[option]
            ready[order] = (
                earliest_start(grid.rules, option, time, ready[order], free[k], last[k]) + time
            )
            if time:
                free[k], last[k] = ready[order], grid.rules.family[option]
            first[order] += 1
        left = first < ends
        spent = grid.option_cost[prefix].sum() + grid.route_cost[routes[~left]].sum()
        no_limits = np.zeros((0, np.count_nonzero(left))), np.zeros(0)
        part = Relaxation(
            routes[left], first[left], ready[left], self._machines.start, free, *no_limits
        )
        return part, int(spent + grid.ends.at(routes[~left], ready[~left]).sum()), last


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
