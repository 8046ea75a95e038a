"""Eq. 27: first the ideals that take a solve, then the index."""

from time import monotonic

from ..core.plan import Plan
from ..core.shop import Shop
from ..problem.errors import InputError
from ..problem.goals import Index, Single, ideals_to_solve
from ..problem.numbers import Number, plain
from ..problem.objectives import OBJECTIVES, PAPER_OBJECTIVES, adds_up, best_total
from ..problem.schedule import Schedule
from .minimisation import Answer, Minimisation, answer_of
from .runner import EARLY_SHARE, Runner

# With a slightly different ideal, the index is expected to take at most this many times as long.
_MARGIN = 2


class Ideals:
    """The ideals of an index: given, added up order by order, or searched for.

    Attributes:
        schedules: Behind the `current` ideals that are searched for.
    """

    def __init__(self, shop: Shop, goal: Index, runner: Runner) -> None:
        instance, is_extended = shop.instance, runner.limits is not None
        to_solve = ideals_to_solve(instance, goal, is_extended)
        seeds = runner.first_plans(shop) if to_solve else []
        self._known = {
            name: plain(best_total(instance, name))
            for name in OBJECTIVES
            if name in PAPER_OBJECTIVES or goal.weights.get(name)
            if adds_up(instance, name) and not is_extended
        } | dict(goal.ideals)
        self.schedules: dict[str, Schedule] = {}
        self.searches = {
            name: runner.search(
                f"{name} ideal",
                shop,
                alone.linear(instance),
                seeds=seeds,
                maximised=alone.maximised,
            )
            for name, alone in zip(to_solve, map(Single, to_solve), strict=True)
        }

    def improve(self, runner: Runner, share: float = EARLY_SHARE) -> None:
        """Search for the ideals, together for at most `share` of the time left."""
        for done, search in enumerate(self.searches.values()):
            runner.run(search, share / (len(self.searches) - done), followed_by=1)

    def current(self) -> tuple[dict[str, Number], bool]:
        """The ideals, with a bound for each that is not proven, and whether all are."""
        ideals, proven = dict(self._known), True
        for name, search in self.searches.items():
            answer = answer_of(search, search.finding())
            assert answer.bound is not None
            require_ideal(name, answer.bound, search.maximised)
            # Where terms cancel, rounding leaves a trace of 0, which the index would divide by.
            ideals[name] = answer.bound if answer.bound > search.costs.tolerance else 0
            self.schedules[name], proven = answer.schedule, proven and answer.proven
        return {name: ideals[name] for name in OBJECTIVES if name in ideals}, proven


def require_ideal(objective: str, bound: Number, maximised: bool) -> None:
    """Refuse a best total that only a user's costs can have made negative."""
    if maximised and bound < 0:
        raise InputError(
            f"the costs of extend make the best {objective} negative, so it cannot be an ideal; "
            "use a weighted sum, or give the index an ideal"
        )


def solve_index(shop: Shop, goal: Index, runner: Runner, ideal_runner: Runner) -> Answer:
    """The best index for the ideals that `ideal_runner` finds in its share of the time."""
    ideals = Ideals(shop, goal, ideal_runner)
    ideals.improve(ideal_runner)
    values, proven = ideals.current()
    # A heuristic must not start from an exact method's plan.
    same_method = runner is ideal_runner
    seeds = [ideal.plan for ideal in ideals.searches.values() if same_method]
    seeds = [*seeds, *runner.starts(shop)] or runner.first_plans(shop)
    search = _index_search(runner, shop, goal, values, seeds)
    began = monotonic()
    runner.run(search)
    to_repeat = _MARGIN * (monotonic() - began)

    # The index's plan may meet an ideal's bound, or refute it.
    for ideal in ideals.searches.values():
        ideal.incumbent.offer(search.plan)
    left = runner.budget.remaining
    if not proven and same_method and left > to_repeat and search.settled:
        # Only an ideal is still open. It gets the time that solving the index again does not need.
        ideals.improve(runner, 1 - to_repeat / left)
    earlier, (values, proven) = values, ideals.current()
    if values != earlier:
        search = _index_search(runner, shop, goal, values, [search.plan])
        runner.run(search)

    finding = search.finding()
    answer = answer_of(search, finding._replace(proven=finding.proven and proven))
    return answer._replace(ideals=values, ideals_proven=proven, ideal_schedules=ideals.schedules)


def _index_search(
    runner: Runner, shop: Shop, goal: Index, ideals: dict[str, Number], seeds: list[Plan]
) -> Minimisation:
    function = Index(goal.weights, ideals).linear(shop.instance)
    # No schedule beats an ideal of ours, but one may beat the user's.
    floor = None if any(goal.weights.get(name) for name in goal.ideals) else 0
    return runner.search("index", shop, function, seeds=seeds, floor=floor, is_goal=True)
