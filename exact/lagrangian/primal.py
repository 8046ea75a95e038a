"""Better plans for shops too hard to prove at once: a local search over assignments."""

from threading import Lock
from time import thread_time

import numpy as np

from ...core.plan import plan_routes
from ...core.shop import Ints
from .context import Context
from .loads import Load, Loads
from .pricing import Floats, Pace

_DIVE_PACE = Pace(32, 0.12, 0.03)
_ELITE = 8
# The seconds for polishing known assignments, for each second of trying new ones.
_POLISH_SHARE = 1.0


class Improver:
    """Keeps the best few assignments, schedules them ever more carefully, and tries neighbours."""

    def __init__(self, context: Context, loads: Loads) -> None:
        self._context, self._loads = context, loads
        self._elite: dict[bytes, list[Load]] = {}
        self._lock = Lock()
        self._adopted, self._polishing, self._trying = 0, 0.0, 0.0

    def step(self, random: np.random.Generator) -> bool:
        """Try one new assignment, or polish a known one. Say whether the plan is better for it."""
        self._adopt_incumbent()
        cost = self._context.incumbent.cost
        self._step(random)
        return self._context.incumbent.cost < cost

    def _step(self, random: np.random.Generator) -> None:
        context, began = self._context, thread_time()
        with self._lock:
            elite = list(self._elite.values())
        if not elite:
            self._try(np.arange(len(context.arrays.route_order)), random)
            return
        loads = elite[int(len(elite) * random.random() ** 2)]
        unsolved = [load for load in loads if not load.solved]
        if unsolved and self._polishing <= _POLISH_SHARE * self._trying:
            due = min(unsolved, key=lambda load: load.polished / max(1, load.cost - load.lower))
            due.polish(random)
            self._rank(loads)
            self._polishing += thread_time() - began
        else:
            self._try(self._neighbourhood(loads, random), random)
            self._trying += thread_time() - began

    def _adopt_incumbent(self) -> None:
        """Let the incumbent's plan compete, wherever it was found."""
        context = self._context
        plan, cost = context.incumbent.plan, context.incumbent.cost
        if plan is not None and cost != self._adopted and self._elite:
            self._adopted = cost
            routes = plan_routes(context.incumbent.subproblem.shop, plan)
            loads = self._loads.of(np.unique(routes))
            options = np.argsort(context.grid.option_source)[plan]
            for load in loads:
                load.adopt(options[np.isin(routes, load.routes)])
            self._rank(loads)

    def _neighbourhood(self, loads: list[Load], random: np.random.Generator) -> Ints:
        """The assignment with some orders free to move, of which one must."""
        a = self._context.arrays
        taken = np.sort(np.concatenate([load.routes for load in loads]))
        count = 2 + int(min(len(taken), 24) * random.random() ** 2)
        free = random.permutation(len(taken))[:count]
        allowed = np.isin(a.route_order, free)
        allowed[taken] = True
        movable = free[np.diff(a.first_route)[free] > 1]
        allowed[taken[movable[:1]]] = False
        return np.flatnonzero(allowed)

    def _try(self, routes: Ints, random: np.random.Generator) -> None:
        dived = self._dive(routes, random)
        if dived is None:
            return
        loads = self._loads.of(dived[0])
        for load in loads:
            load.price(dived[1], load.cost)
        # Good schedules lie a like distance above their bounds, so a high bound is a bad sign.
        with self._lock:
            bounds = [sum(load.priced for load in other) for other in self._elite.values()]
            margin = (self._context.cutoff - min(bounds, default=0)) // 3
        if len(bounds) >= _ELITE and sum(load.priced for load in loads) > bounds[0] + margin:
            return
        for load in loads:
            if not load.polished and not load.solved:
                load.polish(random)
        self._rank(loads)

    def _dive(self, routes: Ints, random: np.random.Generator) -> tuple[Ints, Floats] | None:
        """Fix the most decided orders to their favourite routes and re-price, until all are."""
        context, multipliers = self._context, self._context.first_multipliers
        while len(routes := context.within_limits(routes)) > len(context.arrays.release):
            priced = context.price(routes, multipliers, _DIVE_PACE)
            if priced.bound >= context.cutoff or context.stop[0]:
                return None
            multipliers, (first, order) = priced.multipliers, context.groups(routes)
            liking = priced.share + random.uniform(0, 0.15, len(routes))
            best = np.maximum.reduceat(liking, first)
            undecided = np.flatnonzero(np.bincount(order) > 1)
            fixed = undecided[np.argsort(-best[undecided])[: 1 + len(undecided) // 4]]
            routes = routes[~np.isin(order, fixed) | (liking == best[order])]
        return (routes, multipliers) if len(routes) else None

    def _rank(self, loads: list[Load]) -> None:
        self._loads.offer(loads)
        for load in loads:
            load.price(self._context.first_multipliers, load.cost)
        with self._lock:
            self._elite[b"".join(load.routes.tobytes() for load in loads)] = loads
            ranked = sorted(self._elite.items(), key=lambda item: sum(u.cost for u in item[1]))
            self._elite = dict(ranked[:_ELITE])
