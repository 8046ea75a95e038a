"""Objectives one after another. A finished stage is kept in one of three ways.

1. A leading stage that allows no loss restricts the instance, if each order can choose for itself.
2. A lossless stage that sums ends or machines' terms is folded into the later ones, with a
   weight so large that no gain there is worth one step here, if the method prefers that.
3. Any other stage becomes a limit.
"""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import takewhile
from typing import NamedTuple, TypeVar

from msgspec.structs import replace

from ..core.costs import Costs, make_costs
from ..core.plan import Plan
from ..core.shop import Shop, make_shop
from ..core.subproblem import Limit
from ..milp.extension.checking import Ceiling
from ..problem.goals import Lexicographic, Linear, Single
from ..problem.instance import Instance
from ..problem.numbers import Exact, plain
from ..problem.objectives import (
    OBJECTIVES,
    ROUTE_OBJECTIVES,
    adds_up,
    best_total,
    route_total,
)
from ..problem.parts import Option, Order, Route
from ..problem.result import Stage, Status
from .minimisation import Answer, Finding, Minimisation, answer_of, float_error
from .runner import EARLY_SHARE, Runner

_Choice = TypeVar("_Choice", Option, Route)


class _Done(NamedTuple):
    """A finished stage.

    Attributes:
        allowed: The worst value of the search's function that later stages may take.
        steering: What the method minimised: the function, or earlier stages folded into it.
    """

    objective: str
    search: Minimisation
    finding: Finding
    allowed: Exact
    steering: Linear


def solve_lexicographic(instance: Instance, goal: Lexicographic, runner: Runner) -> Answer:
    """The best schedule for the last stage among those that keep the earlier ones."""
    stages, leading = [], goal.objectives[:-1] if runner.limits is None else ()
    for name in takewhile(partial(_restricts, instance, goal), leading):
        restricted = _best_choices(instance, name)
        if not _route_terms(restricted, goal) <= _route_terms(instance, goal):
            break  # A term depends on choices that were dropped, so a limit must keep this stage.
        best = plain(best_total(instance, name))
        stages.append(Stage(name, "optimal", best, best))
        instance = restricted

    shop = make_shop(instance)
    done: list[_Done] = []
    for name in goal.objectives[len(stages) :]:
        search, steering = _stage_search(shop, goal, name, done, runner)
        for plan in runner.starts(shop):
            search.incumbent.offer(plan)
        later = len(goal.objectives) - goal.objectives.index(name) - 1
        runner.run(search, EARLY_SHARE if later else 1.0, followed_by=later)
        finding = _keeping(search, done)
        if later and finding.proven and _hides_a_choice(search, name, finding):
            finding = finding._replace(proven=False, blurred=True)
        loss = goal.allowed_loss(name, finding.objectives[name])
        done.append(_Done(name, search, finding, finding.value + loss, steering))

    answers = _answers(done)
    for stage, answer in zip(done, answers, strict=True):
        value = stage.finding.objectives[stage.objective]
        status: Status = "optimal" if answer.proven else "feasible"
        stages.append(Stage(stage.objective, status, value, answer.bound))
    return answers[-1]._replace(stages=tuple(stages))


def _lossless(goal: Lexicographic, name: str) -> bool:
    return not goal.loss.get(name) and not goal.relative_loss.get(name)


def _restricts(instance: Instance, goal: Lexicographic, name: str) -> bool:
    return adds_up(instance, name) and _lossless(goal, name)


def _stage_search(
    shop: Shop, goal: Lexicographic, name: str, done: list[_Done], runner: Runner
) -> tuple[Minimisation, Linear]:
    """The search for a stage, and what its method is to minimise."""
    single, hurry = Single(name), runner.budget.expired
    function = single.linear(shop.instance)
    seeds = [stage.finding.plan for stage in done[-1:]]
    seeds = seeds or runner.first_plans(shop)
    limits = {stage.objective: _limit(stage, seeds[0]) for stage in done}
    search = runner.search(
        name,
        shop,
        function,
        limits=tuple(limits.values()),
        ceilings=[Ceiling(stage.search.function.factors, stage.allowed) for stage in done],
        seeds=seeds,
        maximised=single.maximised,
        hurry=hurry,
    )
    kept = [stage for stage in done if stage.objective not in ROUTE_OBJECTIVES]
    names = [stage.objective for stage in kept]
    sums_only = not any(OBJECTIVES[n].is_peak for n in (name, *names))
    foldable = sums_only and all(_lossless(goal, n) for n in names)
    foldable = foldable and all(stage.search.can_fold(stage.finding, seeds[0]) for stage in kept)
    all_in_last = kept and set(kept[-1].steering.factors) == set(names)
    if hurry or not (runner.method.folds and foldable and all_in_last):
        return search, function

    earlier_costs = kept[-1].search.incumbent.subproblem.costs
    folded = _folded(search, kept[-1].steering, earlier_costs, seeds[0])
    costs = make_costs(shop, folded)
    if not (costs.exact and search.costs.exact and earlier_costs.exact):
        return search, function
    others = (limits[n] for n in limits if n not in names)
    search.steer(costs, (*others, *(runner.limits or ())), seeds[0])
    return search, folded


def _folded(search: Minimisation, earlier: Linear, earlier_costs: Costs, seed: Plan) -> Linear:
    """The search's function + weight * (`earlier` - its value for the seed).

    The added term is never positive for a plan that keeps the earlier stages, so a bound on the
    sum is a bound on the function. Any other plan is worse than the seed, because one step of
    `earlier` outweighs all that the function could gain.
    """
    shop, costs = search.shop, search.costs
    gain = costs.value(costs.of(shop, seed)) - search.plain_bound
    weight = (gain + costs.unit) / earlier_costs.unit
    reached = earlier_costs.value(earlier_costs.of(shop, seed))
    factors = {name: weight * factor for name, factor in earlier.factors.items()}
    return Linear({**factors, **search.function.factors}, weight * (earlier.offset - reached))


def _limit(stage: _Done, seed: Plan) -> Limit:
    """A limit that the seed and every plan that keeps the stage meet, whatever was rounded."""
    search = stage.search
    allowed = stage.allowed + float_error(search.function, stage.finding.objectives)
    cap = max(search.costs.cost_at_most(allowed), search.costs.of(search.shop, seed))
    return Limit(search.costs, cap)


def _keeping(search: Minimisation, done: list[_Done]) -> Finding:
    """The search's finding, or the previous schedule if the checker sees an earlier stage lost.

    That can happen only where methods work on rounded numbers, or an earlier stage is unproven.
    """
    finding = search.finding()
    if all(_keeps(finding, stage) for stage in done):
        return finding
    previous = done[-1].finding
    value = search.function.at(previous.objectives)
    bound = min(finding.bound, value)
    return previous._replace(value=value, bound=bound, proven=False, refuted=finding.refuted)


def _keeps(finding: Finding, stage: _Done) -> bool:
    function, objectives = stage.search.function, finding.objectives
    slack = stage.search.costs.tolerance + 2 * float_error(function, objectives)
    return function.at(objectives) <= stage.allowed + slack


def _hides_a_choice(search: Minimisation, objective: str, finding: Finding) -> bool:
    """Whether one of the instance's own numbers is lost in the rounding of the stage's total.

    That is harmless in a last stage, but a later one could gain any amount by giving it up.
    """
    lost = 2 * float_error(search.function, finding.objectives)
    return 0 < OBJECTIVES[objective].magnitudes(search.shop.instance).smallest <= lost


def _answers(done: list[_Done]) -> list[Answer]:
    """What is true of each stage, given what is proven of those before it.

    The first unproven stage leaves the next one too much room, so that one's bound still holds.
    But its value may then be better than the true optimum, and leave later stages too little.
    """
    answers: list[Answer] = []
    for _, search, finding, _, _ in done:
        if any(_undercuts(later.finding, search, finding) for later in done[len(answers) + 1 :]):
            finding = finding._replace(bound=search.plain_bound, proven=False, refuted=True)
        if not all(answer.proven for answer in answers[:-1]):
            finding = finding._replace(bound=min(search.plain_bound, finding.value))
        if not all(answer.proven for answer in answers):
            finding = finding._replace(proven=False)
        answers.append(answer_of(search, finding))
    return answers


def _undercuts(later: Finding, search: Minimisation, finding: Finding) -> bool:
    error = 2 * float_error(search.function, later.objectives)
    return search.function.at(later.objectives) + error < finding.bound


def _best_choices(instance: Instance, objective: str) -> Instance:
    """The instance whose schedules are just those that reach the ideal of an untimed objective."""
    terms = OBJECTIVES[objective]

    def best(choices: Sequence[_Choice], term: Callable[[_Choice], Exact]) -> tuple[_Choice, ...]:
        values = [terms.sense * term(choice) for choice in choices]
        least = min(values)
        return tuple(c for c, value in zip(choices, values, strict=True) if value == least)

    def restricted(order: Order) -> Order:
        routes: Sequence[Route] = order.routes
        if term := terms.option:
            routes = [replace(r, operations=[best(o, term) for o in r.operations]) for r in routes]
        return replace(order, routes=best(routes, lambda r: route_total(objective, order, r, min)))

    return replace(instance, orders=tuple(map(restricted, instance.orders)))


def _route_terms(instance: Instance, goal: Lexicographic) -> set[tuple[object, ...]]:
    terms = [term for name in goal.objectives if (term := OBJECTIVES[name].route)]
    routes = ((order, route) for order in instance.orders for route in order.routes)
    return {(o.name, r.unit, *(term(o, r) for term in terms)) for o, r in routes}
