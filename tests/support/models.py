"""Run an exact method on a subproblem of its own, and solve a user's model as a user would."""

from functools import partial
from math import inf
from time import monotonic
from types import SimpleNamespace

import pyomo.environ as pyo

from dfjsp.core.budget import Budget
from dfjsp.core.costs import make_costs
from dfjsp.core.presolve import starting_point
from dfjsp.core.shop import make_shop
from dfjsp.core.subproblem import Incumbent, Limit, Subproblem
from dfjsp.heuristic.dispatch import ensure_plan
from dfjsp.milp.optimise import FORMULATIONS, minimise, refusal
from dfjsp.problem.goals import as_goal
from dfjsp.problem.instance import Instance
from dfjsp.problem.objectives import sense
from dfjsp.problem.parts import Option, Order, Route, Unit


def _method(formulation):
    """A formulation with the two functions that the other exact methods have."""
    return SimpleNamespace(
        FORMULATION=FORMULATIONS[formulation],
        minimise=partial(minimise, FORMULATIONS[formulation]),
        refusal=partial(refusal, FORMULATIONS[formulation]),
    )


paper, compact = _method("paper"), _method("compact")


def budget(seconds=inf, threads=1, seed=0):
    return Budget(monotonic() + seconds, threads, seed)


def incumbent_for(instance, goal, **limits):
    """An empty incumbent, with each named objective limited to a value: quality from below."""
    shop = make_shop(instance)

    def costs(goal):
        return make_costs(shop, as_goal(goal).linear(instance))

    caps = [Limit(costs(n), costs(n).cost_at_most(sense(n) * v)) for n, v in limits.items()]
    return Incumbent(Subproblem(shop, costs(goal), tuple(caps)))


def presolved(incumbent):
    """The starting plan, and the domains that presolve leaves."""
    ensure_plan(incumbent)
    return starting_point(incumbent)


def proven_value(method, incumbent, **options):
    """The goal's value that the method finds and proves."""
    method.minimise(incumbent, Budget(inf), **options)
    assert incumbent.closed
    assert not incumbent.contradicted
    return incumbent.subproblem.costs.value(incumbent.cost)


def optimise(model):
    """The model's optimum by Pyomo's own interface to HiGHS, or None if it is infeasible."""
    results = pyo.SolverFactory("highs").solve(
        model, load_solutions=False, options={"mip_rel_gap": 0}
    )
    if results.solver.termination_condition == pyo.TerminationCondition.infeasible:
        return None
    assert pyo.check_optimal_termination(results)
    model.solutions.load_from(results)
    return pyo.value(model.goal)


def one_shop(*orders):
    """One unit. An order is a list of operations, each a mapping from machine to time."""
    machines = sorted({machine for order in orders for times in order for machine in times})
    routes = [Route("U", [[Option(*each) for each in op.items()] for op in ops]) for ops in orders]
    named = [Order(f"O{i}", [route]) for i, route in enumerate(routes, 1)]
    return Instance("one-shop", [Unit("U", machines)], named)
