"""The architecture page's recipe for an objective works, and touches few files."""

import json
import os
import re
import shutil
import subprocess
import sys
from importlib.util import find_spec

import pytest
from msgspec.structs import replace

import dfjsp
from dfjsp.problem.objectives import OBJECTIVES
from support import brute_force, cases
from support.cases import ROOT

RECIPE = re.search(r"```diff\n(.*?)```", (ROOT / "docs/architecture.md").read_text("utf-8"), re.S)[
    1
]
# The recipe has terms for ends and routes. This one has a term for options.
WORKLOAD = """--- problem/objectives.py
     "max_workload": Objective(busiest=True),
+    "workload": Objective(option=lambda option: exact(option.time)),
--- problem/objectives.py
     max_workload: Number | None = None
+    workload: Number | None = None
--- problem/checker.py
         makespan=plain(max(t.end for t in timed)),
+        workload=plain(sum(t.end - t.start for t in timed)),
"""
# This one's term for a route depends on the route's machines.
DELAY = """--- problem/objectives.py
     "max_workload": Objective(busiest=True),
+    "delay": Objective("sum", route=lambda o, route: -exact(o.release) - fastest(route)),
--- problem/objectives.py
 _Pick = Callable[[Iterable[Exact]], Exact]
+fastest = lambda route: sum(exact(min(o.time for o in each)) for each in route.operations)
--- problem/objectives.py
     max_workload: Number | None = None
+    delay: Number | None = None
--- problem/checker.py
         makespan=plain(max(t.end for t in timed)),
+        delay=plain(sum(t.end - t.known.order.release - fastest(t.known.route) for t in last)),
--- problem/checker.py
 from .parts import Order
+from .objectives import fastest
"""
WEIGHTS = {"flow_time": 2, "workload": 3, "production_cost": 0.5}
EXACT = ["auto", "paper", "compact", "lagrangian", *(["cpsat"] if find_spec("ortools") else [])]
PROGRAM = f"""
import json, sys, dfjsp, pyomo.environ as pyo
shop, mixed, found = dfjsp.read(sys.argv[1]), dfjsp.Weighted({WEIGHTS}), {{}}
goals = ["flow_time", mixed, dfjsp.Lexicographic("workload", "flow_time"), dfjsp.Index({WEIGHTS})]
for method in {EXACT}:
    results = [dfjsp.solve(shop, goal, method=method) for goal in goals]
    found[method] = [[result.status, result.value] for result in results]
found["local-search"] = dfjsp.solve(shop, mixed, method="local-search").value
ga = dfjsp.solve(shop, mixed, method="ga-index")
found["ga"] = [ga.history[-1].top, ga.value]
front = dfjsp.pareto(shop, ["flow_time", "pollution"])
found["front"] = [front.complete, front.values()]
model = dfjsp.build_model(shop, mixed, formulation="compact")
pyo.SolverFactory("highs").solve(model, options={{"mip_rel_gap": 0}})
found["model"] = pyo.value(model.goal)
from dfjsp import Instance, Option, Order, Route, Unit
def alone(*times):
    options = [[Option("A", fast, 9), Option("B", slow, 1)] for fast, slow in times]
    routes = [Route(f"U{{n}}", [each]) for n, each in enumerate(options)]
    return Instance("alone", [Unit(r.unit, ["A", "B"]) for r in routes], [Order("O", routes)])
result = dfjsp.solve(alone((1, 10), (11, 11)), dfjsp.Lexicographic("production_cost", "delay"))
found["delay"] = [result.status, result.value]
found["stored"] = dfjsp.read_result(sys.argv[2]).value
print(json.dumps(found))
"""
SHOP = dfjsp.generate(orders=3, operations=2, machines=2, time=(2, 9), release=(1, 6), seed=3)
RELEASES = sum(order.release for order in SHOP.orders)


def hunks(diff):
    return re.findall(r"^--- (\S+)\n (.*\n)\+(.*\n)", diff, re.MULTILINE)


@pytest.fixture(scope="module")
def found(tmp_path_factory):
    """What a copy with these objectives finds. Only `problem` is copied: the rest is linked."""
    site = tmp_path_factory.mktemp("site")
    copy = site / "dfjsp"
    copy.mkdir()
    for entry in (ROOT / "package" / "dfjsp").iterdir():
        if entry.name == "problem":
            shutil.copytree(entry, copy / "problem", ignore=shutil.ignore_patterns("__pycache__"))
        elif entry.name != "__pycache__":
            (copy / entry.name).symlink_to(entry.resolve())
    for name, before, added in hunks(RECIPE + WORKLOAD + DELAY):
        text = (copy / name).read_text("utf-8")
        assert text.count(before) == 1
        (copy / name).write_text(text.replace(before, before + added), "utf-8")
    dfjsp.write(SHOP, site / "shop.json")
    dfjsp.write(dfjsp.solve(cases.load("figure3"), "delivery_time"), site / "old.json")
    command = [sys.executable, "-c", PROGRAM, site / "shop.json", site / "old.json"]
    done = subprocess.run(
        command, env=os.environ | {"PYTHONPATH": str(site)}, capture_output=True, text=True
    )
    assert (done.returncode, done.stderr) == (0, "")
    return json.loads(done.stdout)


def in_the_papers_terms(cost):
    """Without transport, delivery time is flow time plus releases; workload is a kind of cost."""

    def route(old):
        operations = [[replace(o, cost=cost(o)) for o in options] for options in old.operations]
        return replace(old, transport_time=0, operations=operations)

    return replace(SHOP, orders=[replace(o, routes=[*map(route, o.routes)]) for o in SHOP.orders])


@pytest.fixture(scope="module")
def optima():
    timed = in_the_papers_terms(lambda option: option.time)
    flow = brute_force.optimum(timed, dfjsp.Single("delivery_time")) - RELEASES
    workload = brute_force.optimum(timed, dfjsp.Single("production_cost"))
    cost = brute_force.optimum(SHOP, dfjsp.Single("production_cost"))

    def weighted(on_flow, on_workload, on_cost):
        shop = in_the_papers_terms(lambda o: on_workload * o.time + on_cost * o.cost)
        goal = dfjsp.Weighted({"delivery_time": on_flow, "production_cost": 1})
        return float(brute_force.optimum(shop, goal)) - on_flow * RELEASES

    second = brute_force.optimum(timed, dfjsp.Lexicographic("production_cost", "delivery_time"))
    shares = (
        float(w / ideal) for w, ideal in zip(WEIGHTS.values(), (flow, workload, cost), strict=True)
    )
    index = weighted(*shares) - sum(WEIGHTS.values())
    return [float(flow), weighted(*WEIGHTS.values()), float(second - RELEASES), index]


def test_the_recipe_touches_two_files():
    assert len({name for name, _, _ in hunks(RECIPE)}) == 2
    assert len(hunks(RECIPE)) == RECIPE.count("\n+")


@pytest.mark.parametrize("method", EXACT)
def test_every_exact_method_proves_every_kind_of_goal(found, optima, method):
    assert found[method] == [["optimal", pytest.approx(optimum, abs=1e-9)] for optimum in optima]


def test_heuristics_and_the_users_model_count_the_new_terms(found, optima):
    assert found["local-search"] == pytest.approx(optima[1]) == found["model"]
    assert found["ga"][0] == pytest.approx(found["ga"][1])
    assert found["ga"][1] >= optima[1]


def test_a_front_takes_it(found):
    front = dfjsp.pareto(in_the_papers_terms(lambda option: 0), ["delivery_time", "pollution"])
    assert found["front"] == [True, [[time - RELEASES, dirt] for time, dirt in front.values()]]


def test_a_result_stored_without_it_opens(found):
    assert found["stored"] == cases.expected("figure3")["ideals"]["delivery_time"]


def test_an_earlier_stage_does_not_change_a_later_ones_terms(found):
    # Both cheap machines cost 1. The second unit's is as fast as any there, so it adds no delay.
    assert found["delay"] == ["optimal", 0]


@pytest.mark.parametrize("name", OBJECTIVES)
def test_each_objective_keeps_the_rules_for_terms(name):
    ends, route, option, sense, weighted, busiest = OBJECTIVES[name]
    assert sense == 1 or not (ends or busiest)
    assert ends in (None, "sum") or not option
    assert ends in ("sum", "tardy", "late") or not weighted
    assert ends not in ("tardy", "late") or route is OBJECTIVES["delivery_time"].route
    assert not (busiest and (ends or route or option))
