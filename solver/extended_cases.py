"""Constraints on choices and on a few integer variables, as one problem with limits for each case.

A case gives each of the user's variables a value. Every solution belongs to one, so the least of
the cases' bounds is a bound.
"""

from collections.abc import Callable, Iterable
from fractions import Fraction
from itertools import product
from math import inf, prod

from msgspec.structs import replace

from ..core.budget import Budget
from ..core.costs import make_costs
from ..core.shop import Shop, make_shop
from ..core.subproblem import NO_PLAN, Incumbent, Limit, Subproblem
from ..milp.extension.horizon import can_delay
from ..milp.extension.rows import CHOICES, OWN, Constraints, Terms, kinds, meant
from ..milp.extension.scaled import Values
from ..problem.goals import Linear
from ..problem.limits import MAX_NUMBER
from ..problem.numbers import Exact, plain
from .extended_search import ExtendedSearch

Minimise = Callable[[Incumbent, Budget], None]

_MOST_CASES = 256
_FIRST_TURN, _GROWTH = 0.25, 4


def all_cases(constraints: Constraints) -> list[Terms] | None:
    """None if there are too many, or if a case would be more than limits and a fixed cost."""
    domains = constraints.variables
    is_simple = kinds(constraints.rows) <= {*CHOICES, OWN} and kinds(
        constraints.costs.values()
    ) <= {OWN}
    counts = [
        upper - lower + 1 if is_integer else inf for lower, upper, is_integer in domains.values()
    ]
    if not is_simple or prod(counts) > _MOST_CASES:
        return None
    ranges = (range(int(lower), int(upper) + 1) for lower, upper, _ in domains.values())
    return [dict(zip(domains, values, strict=True)) for values in product(*ranges)]


class Case:
    """The search's problem for some values of the user's variables, less any rows on times.

    With a `shop` that has other release times it gives plans, but its bound means nothing.
    """

    def __init__(self, search: ExtendedSearch, values: Terms, shop: Shop | None = None) -> None:
        self._search, problem = search, search.problem
        own = search.costs if shop is None else make_costs(shop, search.function)
        shop, constraints = shop or search.shop, problem.constraints
        given = (row.given(values) for row in constraints.rows)
        self._rows = [row for row in given if kinds([row]) <= CHOICES]
        limits = list(problem.limiter.limits(self._rows).limits)
        for factors, cap in search.loose_ceilings():
            costs = make_costs(shop, Linear(factors))
            room = costs.cost_at_most(cap - constraints.cost(factors).at(values))
            limits.append(Limit(costs, max(room, -1)))
        self._added = constraints.cost(search.factors).at(values)
        self.incumbent = Incumbent(Subproblem(shop, own, tuple(limits)))
        if any(limit.cap < 0 for limit in limits):
            self.incumbent.raise_bound(NO_PLAN)
        elif search.incumbent.subproblem.costs is own:
            self.incumbent.raise_bound(search.incumbent.bound)

    @property
    def bound(self) -> Exact | float:
        """On the search's function."""
        cost = self.incumbent.bound
        return inf if cost == NO_PLAN else self._search.costs.value(cost) + self._added

    @property
    def is_open(self) -> bool:
        """Whether it may yet hold a better schedule."""
        return not (self.incumbent.closed or self._search.rules_out(self.bound))

    def improve(self, minimise: Minimise, budget: Budget) -> None:
        """Give the search the best plan that can be found in the time."""
        search, incumbent, assigner = self._search, self.incumbent, self._search.problem.assigner
        known = search.incumbent.plan
        for plan in known, search.best and search.best.plan:
            if plan is not None:
                incumbent.offer(plan)
        if incumbent.plan is None:
            outcome = assigner.solve(self._rows, budget, close_to=known)
            if outcome.is_refuted:
                incumbent.raise_bound(NO_PLAN)
            elif outcome.values is not None:
                incumbent.offer(assigner.plan(outcome.values, search.costs))
        if not incumbent.closed:
            minimise(incumbent, budget)
        search.incumbent.share_doubt(incumbent)
        search.incumbent.method = incumbent.method or search.incumbent.method
        if incumbent.plan is not None:
            search.offer_with_waits(incumbent.plan, budget)


def case_like(search: ExtendedSearch, values: Values) -> Case:
    """With a solution's values for the user's variables, and no order released before it starts."""
    own = {key: meant(value) for key, value in values.items() if key[0] == OWN}
    if not can_delay(search.problem.constraints):
        return Case(search, own)
    instance, tick = search.shop.instance, search.shop.tick
    starts = (
        Fraction(values["T", (i, 1)]) // tick * tick for i in range(1, len(instance.orders) + 1)
    )
    orders = [
        replace(order, release=max(order.release, min(plain(start), MAX_NUMBER)))
        for order, start in zip(instance.orders, starts, strict=True)
    ]
    return Case(search, own, make_shop(replace(instance, orders=tuple(orders))))


def by_cases(
    search: ExtendedSearch, values: Iterable[Terms], minimise: Minimise, budget: Budget
) -> None:
    """The open cases take ever longer turns, the most promising first."""
    cases, seconds, more_time_may_help = [], _FIRST_TURN, True
    for each in values:
        cases.append(Case(search, each))
        if budget.expired:
            return
    while more_time_may_help:
        more_time_may_help = False
        for case in sorted(cases, key=lambda case: case.bound):
            if case.is_open and not budget.expired:
                is_last = sum(other.is_open for other in cases) == 1
                part = budget if is_last else budget.part(seconds=seconds)
                # A solver may stop a little early to hand over in time.
                nearly_over = part.part(share=0.5)
                case.improve(minimise, part)
                more_time_may_help |= nearly_over.expired and not budget.expired
            search.raise_bound(min(case.bound for case in cases) - search.function.offset)
        seconds *= _GROWTH
