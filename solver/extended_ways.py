"""The ways to improve an extended search, from the quickest to the most general."""

from collections.abc import Sequence
from contextlib import suppress
from math import ceil, inf, isinf
from time import monotonic
from typing import TYPE_CHECKING

from ..core.budget import Budget, OutOfTime
from ..core.clashes import narrowed
from ..milp.extension import horizon
from ..milp.extension.rows import Row
from ..milp.extension.scaled import Aim
from ..milp.scaling import MAX_TICKS
from ..problem.numbers import Exact, plain
from . import auto
from .deadlines import to_narrow
from .extended_cases import Minimise, all_cases, by_cases, case_like
from .extended_search import ExtendedSearch
from .methods import Method

if TYPE_CHECKING:
    from ..milp.extension.models import Model

# Of the time left: for the solve without the constraints, and for another if they cost nothing.
_FIRST_SHARE, _SECOND_SHARE = 0.3, 0.8
_RELAXATION_SHARE, _ONE_CASE_SHARE, _MODEL_SHARE = 0.2, 0.2, 0.97
# A model of up to so many constraints is solved sooner than its cases are.
_SMALL_MODEL = 400
_LONGER, _MOST_TO_GROW = 16, 2_000


def improve(search: ExtendedSearch, method: Method, budget: Budget) -> None:
    """Each way is tried only if those before it have left the search open."""
    from ..milp import optimise  # Pyomo is slow to load.

    problem, names_model = search.problem, method.name in optimise.FORMULATIONS
    name = problem.constraints.formulation or (method.name if names_model else "compact")
    rows = optimise.size(optimise.FORMULATIONS[name], search.shop)
    is_heuristic = method.name == "local-search"
    minimise = method.minimise if is_heuristic else auto.minimise
    cases = (
        all_cases(problem.constraints)
        if rows > _SMALL_MODEL and problem.extension.is_final
        else None
    )

    def goes_on() -> bool:
        return not (search.settled or budget.expired)

    with suppress(OutOfTime):
        if not names_model:
            _without_them(search, method, budget)
        if cases and not names_model and goes_on():
            problem.took("cases")
            by_cases(search, cases, minimise, budget)
        if goes_on() or (search.bound == inf and not search.ceilings):
            _without_capacity(search, minimise if rows > _SMALL_MODEL else None, budget)
        if is_heuristic or not goes_on():
            return
        if rows <= optimise.MAX_ROWS:
            search.incumbent.method = name
            _in_the_model(search, name, budget)
            return
        search.note = (
            f"the extended model would need about {rows:,} constraints, and at most "
            f"{optimise.MAX_ROWS:,} are solved"
        )


def _without_them(search: ExtendedSearch, method: Method, budget: Budget) -> None:
    incumbent = search.incumbent
    for share in _FIRST_SHARE, _SECOND_SHARE:
        if not incumbent.closed:
            method.minimise(incumbent, budget.part(share))
        if (plan := incumbent.plan) is None:
            return
        search.offer_with_waits(plan, budget)
        unhindered = search.costs.value(search.costs.of(search.shop, plan))
        is_over = search.settled or incumbent.closed or method.name == "local-search"
        if is_over or not search.rules_out(unhindered):
            return


def _without_capacity(search: ExtendedSearch, minimise: Minimise | None, budget: Budget) -> None:
    """A bound that holds for any horizon, and choices that may well satisfy the constraints."""
    from ..milp.extension.models import untimed

    began, problem = monotonic(), search.problem
    extension, rows = problem.extension, problem.constraints.rows
    if not search.settled:
        problem.took("model")
    model = problem.relaxed(search.objectives, budget)
    aim, ceilings = search.aim(model), search.ceiling_rows(model)
    model = untimed(model, [aim.form, *ceilings])
    search.incumbent.method = search.incumbent.method or "compact"
    outcome = model.programme([*rows, *ceilings]).solve(aim, budget.part(_RELAXATION_SHARE))
    if outcome.is_believed and extension.is_final:
        search.raise_bound(outcome.bound)
        if outcome.is_refuted and not ceilings:
            search.clash = _clash(model, to_narrow(budget, began))
    search.offer_solution(outcome.values, budget, is_timed=False)
    if minimise and outcome.values and not search.settled:
        case_like(search, outcome.values).improve(minimise, budget.part(_ONE_CASE_SHARE))


def _in_the_model(search: ExtendedSearch, formulation: str, budget: Budget) -> None:
    """Its bound counts only if its horizon is proven to be long enough."""
    from ..milp.extension.models import whole
    from ..milp.optimise import FORMULATIONS

    problem, shop = search.problem, search.shop
    guess, longest = horizon.likely(shop, problem.constraints) or shop.tick, MAX_TICKS * shop.tick
    tried: Sequence[Exact] = []
    while not (search.settled or budget.expired):
        began, needed = monotonic(), search.latest_ends()
        reach = inf if max(needed) <= max(guess, longest) else guess
        ends = [ceil(min(end, reach) / shop.tick) * shop.tick for end in needed]
        if problem.constraints.links:  # The formulation must have all variables that the user saw.
            ends = [max(*ends, shop.own_horizon)] * len(ends)
        if ends == tried:
            return
        can_prove = isinf(reach) and max(ends) <= longest
        tried, known = ends, search.best and search.best.assessment.values
        model = whole(
            problem.extension, search.objectives, FORMULATIONS[formulation], ends, known, budget
        )
        ceilings, rows = search.ceiling_rows(model), model.constraints.rows
        nearly_over = budget.part(share=0.5)
        outcome = model.programme([*rows, *ceilings]).solve(
            search.aim(model),
            budget.part(_MODEL_SHARE),
            problem.solver,
            model.start,
            search.raise_bound if can_prove else None,
        )
        if outcome.is_refuted and can_prove and not ceilings and search.best is None:
            search.clash = _clash(model, to_narrow(budget, began))
        search.offer_solution(outcome.values, budget, is_timed=True)
        # A solver that ends early without a proof has lost it in its rounding.
        is_sound = outcome.is_believed and nearly_over.expired
        search.note = _why_open(isinf(reach), is_sound, max(ends), longest)
        if outcome.is_believed and can_prove:
            return
        # A function may add a variable for each day of the horizon.
        if len(model.constraints.variables) <= _MOST_TO_GROW:
            guess = max(guess, min(guess * _LONGER, longest))


def _clash(model: "Model", budget: Budget) -> list[Row]:
    """A few of the user's rows that leave the model without a solution."""

    def is_clash(rows: list[Row]) -> bool:
        return model.programme(rows).solve(Aim(), budget).is_refuted

    return narrowed(model.constraints.rows, is_clash, budget)


def _why_open(is_long_enough: bool, is_sound: bool, end: Exact, longest: Exact) -> str:
    if not is_long_enough:
        return (
            f"the constraints may make orders wait beyond the horizon of {plain(end):,} that was "
            "searched; bound each order's delivery by a deadline"
        )
    if end > longest:
        return (
            f"the horizon of {plain(end):,} spans more than {MAX_TICKS:,} steps between times, "
            "where a MILP solver's proof cannot be trusted; round the times, or shorten the waits"
        )
    if not is_sound:
        return (
            "the numbers of the extended model span too many digits for a MILP solver's proof; "
            "round them, and keep each big-M small"
        )
    return ""
