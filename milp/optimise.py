"""Run either MILP on a subproblem: narrow it, build the model, and relay what the solver finds."""

import warnings
from contextlib import suppress
from dataclasses import dataclass
from typing import Final, NamedTuple

import numpy as np
from pyomo.core import Objective, quicksum

from ..core.budget import Budget, OutOfTime
from ..core.costs import Costs
from ..core.parameters import Parameters, Placed, in_ticks
from ..core.plan import Plan, by_start, is_plan, without_idle_time
from ..core.presolve import starting_point
from ..core.shop import Ints, Shop
from ..core.subproblem import Incumbent, Subproblem
from ..core.symmetry import opened_in_turn, opening_rules, twin_units
from ..heuristic.dispatch import ensure_plan
from ..problem.errors import DfjspWarning
from . import backends, compact, costing, paper, scaling, shop_rules
from .backends.matrix import Floats, to_matrix
from .builder import Builder, Formulation, Model, Relation

FORMULATIONS: Final = {f.name: f for f in (paper.FORMULATION, compact.FORMULATION)}
# Building and handing over this many constraints takes about ten seconds, and no solver proves
# anything at that size.
MAX_ROWS = 200_000


class Prepared(NamedTuple):
    """A model whose binaries are set to the starting plan, and whose goal is cost / divisor."""

    model: Model
    parameters: Parameters
    divisor: int


def refusal(formulation: Formulation, subproblem: Subproblem) -> str | None:
    """Why the formulation cannot take the subproblem, if so."""
    shop, costs, _ = subproblem
    rows = size(formulation, shop) if subproblem.needs_sequencing else len(shop.options)
    if rows <= MAX_ROWS:
        return None
    able = "cpsat" if costs.peaks or costs.workload else "lagrangian"
    return (
        f"method {formulation.name} would need about {rows:,} constraints for this instance and "
        f"takes at most {MAX_ROWS:,}; use method {able} or auto"
    )


def size(formulation: Formulation, shop: Shop) -> int:
    """About how many constraints the whole model has."""
    return len(shop.options) + formulation.rows(shop) + shop_rules.downtime_rows(shop)


def minimise(
    formulation: Formulation, incumbent: Incumbent, budget: Budget, solver: str = "highs"
) -> None:
    """Solve the model. The solver runs even if the incumbent is closed, as a second opinion."""
    backends.require(solver)
    ensure_plan(incumbent)
    with suppress(OutOfTime):
        while not budget.expired and (start := starting_point(incumbent)):
            cost = incumbent.cost
            plan, domains = start
            grid = scaling.coarse_grid(incumbent.subproblem, domains)
            prepared = prepare(formulation, incumbent.subproblem, plan, grid, budget)
            _solve(prepared, grid, incumbent, budget, solver)
            # A better plan narrows the domains, which may bring the numbers within range.
            if incumbent.closed or incumbent.cost == cost:
                _explain_open_end(incumbent, grid, budget)
                return


def _explain_open_end(incumbent: Incumbent, grid: scaling.Grid, budget: Budget) -> None:
    costs = incumbent.subproblem.costs
    has_times = incumbent.subproblem.needs_sequencing or costs.workload
    if incumbent.within_tolerance or budget.expired or not has_times:
        return
    if grid.load_step > 1:
        reason = (
            f"the times span more than {scaling.MAX_TICKS:,} steps, where a MILP solver's proof "
            "cannot be trusted, so they were rounded down for a weaker bound"
        )
    elif scaling.time_error(costs, grid) > (costs.slack + 1) / 2:
        reason = (
            "the times span so many steps, and weigh so much in the goal, that a MILP solver's "
            "rounding could hide a slightly better schedule"
        )
    else:
        return
    advice = "use method cpsat or lagrangian, which take longer times, or round the times"
    warnings.warn(f"{reason}; {advice}", DfjspWarning, stacklevel=2)


def prepare(
    formulation: Formulation,
    subproblem: Subproblem,
    plan: Plan | None,
    grid: scaling.Grid,
    budget: Budget,
) -> Prepared:
    """The model of all plans in the domains that keep the limits."""
    b = Builder.start(formulation.name, in_ticks(grid.shop, grid.domains), budget)
    paper.formulate(b, formulation)
    twins = twin_units(subproblem) if formulation.breaks_symmetry else []
    _open_twins_in_turn(b, twins)
    _keep_limits(b, subproblem, grid)
    ceiling = (
        _dearest(subproblem.costs, grid)
        if plan is None
        else subproblem.costs.of(subproblem.shop, plan)
    )
    divisor = scaling.divisor(subproblem.costs, ceiling)
    b.model.goal = Objective(
        expr=costing.cost(b, scaling.capped(subproblem.costs, ceiling), grid, divisor, 0)
    )
    if plan is not None:
        steps = b.parameters.placed(grid.shop, opened_in_turn(subproblem, twins, plan))
        _start_from(b, formulation, steps)
        costing.mark_late(b, subproblem, plan)
    return Prepared(b.model, b.parameters, divisor)


def _dearest(costs: Costs, grid: scaling.Grid) -> int:
    """About the most that a plan in the domains can cost."""
    a, domains = grid.shop.arrays, grid.domains
    routes = np.unique(a.operation_route[a.option_operation[domains.kept]])
    ticks = min(int(domains.deadline[routes].max()), grid.shop.horizon) * grid.step
    each = costs.route[routes] + costs.ends.at(routes, np.array(ticks))
    cost = len(a.release) * int(each.max() + costs.option[domains.kept].max())
    cost += sum(rate * ticks + int(offset[routes].max()) for rate, offset in costs.peaks)
    return cost + costs.workload * grid.load_step * int(grid.loads[domains.kept].sum())


def _keep_limits(b: Builder, subproblem: Subproblem, grid: scaling.Grid) -> None:
    @b.for_all(range(len(subproblem.limits)))
    def limit(number: int) -> Relation:
        """A side constraint, such as an earlier stage of a lexicographic goal."""
        costs, cap = subproblem.limits[number]
        divisor = scaling.divisor(costs, cap)
        cost = costing.cost(b, scaling.capped(costs, cap), grid, divisor, number + 1)
        return cost <= scaling.loosened(cap, divisor)


def _open_twins_in_turn(b: Builder, twins: list[list[int]]) -> None:
    m, rules = b.model, dict(opening_rules(b.parameters, twins))

    @b.for_all(rules)
    def opened_in_turn(i: int, s: int) -> Relation:
        """Of identical units, one is used only after an earlier order went to the one before."""
        return m.MU[i, s] <= quicksum(m.MU[earlier] for earlier in rules[i, s])


def _start_from(b: Builder, formulation: Formulation, steps: list[Placed]) -> None:
    m = b.model
    for i, j, s, k, _ in steps:
        m.MU[i, s].value = m.Y[i, j, s, k].value = 1
    for binary in (*formulation.chosen(m, b.parameters, steps), *shop_rules.stops_passed(b, steps)):
        binary.value = 1


@dataclass(frozen=True)
class _Relay:
    """Takes only machines and sequences from a solution; the incumbent times them exactly.

    Attributes:
        options: The shop's options in the model, with the columns of their `Y` and their `T`.
    """

    incumbent: Incumbent
    grid: scaling.Grid
    divisor: int
    options: Ints
    chosen_column: Ints
    start_column: Ints

    def solution(self, values: Floats) -> None:
        shop = self.incumbent.subproblem.shop
        chosen = values[self.chosen_column] > 0.5
        plan = by_start(shop, self.options[chosen], values[self.start_column[chosen]].tolist())
        if is_plan(shop, plan):
            self.incumbent.offer(without_idle_time(shop, plan))

    def bound(self, value: float) -> None:
        costs = self.incumbent.subproblem.costs
        self.incumbent.raise_bound(scaling.believed(value, costs, self.grid, self.divisor))


def _solve(
    prepared: Prepared, grid: scaling.Grid, incumbent: Incumbent, budget: Budget, solver: str
) -> None:
    m, p = prepared.model, prepared.parameters
    matrix, column = to_matrix(m, budget)
    relay = _Relay(
        incumbent,
        grid,
        prepared.divisor,
        options=np.array(list(p.option_number.values())),
        chosen_column=np.array([column[id(m.Y[key])] for key in p.option_number]),
        start_column=np.array([column[id(m.T[key[:2]])] for key in p.option_number]),
    )
    backends.solve(solver, matrix, budget, relay)
