"""The interval model for CP-SAT, in the same indices as the MILPs."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from ortools.sat.python.cp_model import CpModel, IntervalVar, IntVar, LinearExpr

from ...core.budget import Budget, on_time
from ...core.coarse import coarse_subproblem
from ...core.costs import Costs
from ...core.ends import EndCosts
from ...core.parameters import Choice, Pair, Placed, in_ticks
from ...core.plan import Plan, by_start
from ...core.presolve import Domains, Windows
from ...core.shop import Ints
from ...core.subproblem import Subproblem
from ...core.symmetry import opened_in_turn, opening_rules, twin_units
from .derived import Derived, Terms, total
from .setups import Setups


class IntervalModel:
    """Each operation is an interval, with an optional copy on each machine that can do it.

    An operation that the chosen route lacks has length 0 and sits at the route's end. Time is
    counted in steps of `step` ticks.
    """

    def __init__(
        self,
        subproblem: Subproblem,
        plan: Plan | None,
        domains: Domains,
        budget: Budget,
        step: int = 1,
    ) -> None:
        # Units may look alike in coarse steps, and yet have been left different options.
        twins = twin_units(subproblem)
        subproblem, domains = coarse_subproblem(subproblem, domains, step)
        self.model = CpModel()
        self._shop, self._budget = subproblem.shop, budget
        self._p = in_ticks(subproblem.shop, domains)
        self._at_unit: dict[Pair, IntVar] = {}
        self._on_machine: dict[Choice, IntVar] = {}
        self._start: dict[Pair, IntVar] = {}
        self._length: dict[Pair, IntVar] = {}
        self._end: dict[Pair, IntVar] = {}
        self._load: dict[Pair, IntVar] = {}
        self._interval: dict[Pair, IntervalVar] = {}
        self._derived = Derived(self.model)
        has_peaks = any(costs.peaks for costs in subproblem.all_costs)

        self._choose(twins)
        self._follow_orders(domains)
        self._setups = None
        if subproblem.needs_sequencing:
            self._keep_apart()
            self._setups = Setups(self.model, self._p, self._start, self._on_machine, budget)
            self._share_pools()
        if has_peaks or any(costs.workload for costs in subproblem.all_costs):
            self._add_loads()
        self._makespan = self._add_makespan(domains.least_makespan) if has_peaks else None
        for costs, cap in subproblem.limits:
            self.model.add(self._cost(costs) <= cap)
        self.model.minimize(self._cost(subproblem.costs))
        if plan is not None:
            self._hint(self._p.placed(subproblem.shop, opened_in_turn(subproblem, twins, plan)))

    def plan(self, values: Ints) -> Plan:
        """The plan in a solution, given as the value of each variable."""
        chosen = [key for key, literal in self._on_machine.items() if values[literal.index]]
        options = np.array([self._p.option_number[key] for key in chosen])
        return by_start(self._shop, options, values[[self._start[key[:2]].index for key in chosen]])

    def keep_within(self, windows: Windows) -> None:
        """Start each chosen option within its window, which is in the model's steps."""
        m, p = self.model, self._p
        for key, option in on_time(p.option_number.items(), self._budget):
            earliest, latest = int(windows.earliest[option]), int(windows.latest[option])
            window = p.window[key[:2]]
            if earliest > window.earliest or latest < window.latest_end - p.P[key]:
                within = m.add_linear_constraint(self._start[key[:2]], earliest, latest)
                within.only_enforce_if(self._on_machine[key])

    def _choose(self, twins: list[list[int]]) -> None:
        m, p = self.model, self._p
        self._at_unit = {key: m.new_bool_var("") for key in p.route_number}
        for i, units in p.units.items():
            m.add_exactly_one(self._at_unit[i, s] for s in units)
        for i, j, s in on_time(p.head, self._budget):
            keys = [(i, j, s, k) for unit, k in p.choices[i, j] if unit == s]
            if len(keys) == 1:
                self._on_machine[keys[0]] = self._at_unit[i, s]
            else:
                self._on_machine.update((key, m.new_bool_var("")) for key in keys)
                m.add_exactly_one(~self._at_unit[i, s], *(self._on_machine[key] for key in keys))
        for route, earlier in on_time(opening_rules(p, twins), self._budget):
            m.add_bool_or(~self._at_unit[route], *(self._at_unit[key] for key in earlier))

    def _follow_orders(self, domains: Domains) -> None:
        m, p = self.model, self._p
        for i, j in on_time(p.window, self._budget):
            self._add_operation(i, j)
            if j > 1:
                m.add(self._end[i, j - 1] <= self._start[i, j])
        for (i, s), route in p.route_number.items():
            in_time = self._end[i, p.operations[i]] <= int(domains.deadline[route])
            m.add(in_time).only_enforce_if(self._at_unit[i, s])

    def _add_operation(self, i: int, j: int) -> None:
        m, p = self.model, self._p
        literals = [self._on_machine[i, j, s, k] for s, k in p.choices[i, j]]
        times = [int(p.P[i, j, s, k]) for s, k in p.choices[i, j]]
        lacking = [self._at_unit[i, s] for s in p.units[i] if (i, j, s) not in p.head]
        earliest, latest, latest_end = map(int, p.window[i, j])
        least = 0 if lacking else min(times)
        start = self._start[i, j] = m.new_int_var(earliest, latest, "")
        length = self._length[i, j] = m.new_int_var(least, max(times), "")
        end = self._end[i, j] = m.new_int_var(earliest + least, latest_end, "")
        self._interval[i, j] = m.new_interval_var(start, length, end, "")
        # Presolve looks for this shape: one literal of several, and a length that each one sets.
        m.add_exactly_one(*literals, *lacking)
        for literal, time in zip(literals, times, strict=True):
            m.add(length == time).only_enforce_if(literal)
        for literal in lacking:
            m.add(length == 0).only_enforce_if(literal)
            m.add(start == self._end[i, j - 1]).only_enforce_if(literal)

    def _keep_apart(self) -> None:
        m, p = self.model, self._p

        def intervals(leads: dict[Choice, int]) -> Iterator[IntervalVar]:
            for key, lead in on_time(leads.items(), self._budget):
                start, size = self._start[key[:2]] - lead, int(p.P[key]) + lead
                yield m.new_optional_fixed_size_interval_var(start, size, self._on_machine[key], "")

        for machine, queue in p.queue.items():
            leads = {(*o, *machine): self._lead((*o, *machine)) for o in queue}
            # Redundant: no other operation runs during an operation's shortest set-up.
            if any(leads.values()) or not p.stops.get(machine):
                m.add_no_overlap(intervals(leads))
            if stops := p.stops.get(machine):
                down = (m.new_fixed_size_interval_var(int(a), int(b - a), "") for a, b in stops)
                m.add_no_overlap([*intervals(dict.fromkeys(leads, 0)), *down])

    def _lead(self, choice: Choice) -> int:
        return int(self._p.rules.shortest_setup[self._p.option_number[choice]])

    def _share_pools(self) -> None:
        """Redundant: operations that share n machines run at most n at a time, wherever they go."""
        p = self._p
        pool = {machine: frozenset([machine]) for machine in p.queue}
        timed = {o: [c for c in p.choices[o] if p.P[*o, *c]] for o in p.window}
        for machines in on_time(timed.values(), self._budget):
            joined = frozenset().union(*{pool[machine] for machine in machines})
            pool.update(dict.fromkeys(joined, joined))
        members = defaultdict(list)
        for operation, machines in timed.items():
            if machines:
                members[pool[machines[0]]].append(operation)
        for shared, operations in members.items():
            if 1 < len(shared) < len({i for i, _ in operations}):
                intervals = [self._interval[operation] for operation in operations]
                self.model.add_cumulative(intervals, [1] * len(intervals), len(shared))

    def _add_loads(self) -> None:
        m, p, horizon = self.model, self._p, int(self._p.horizon)
        for (s, k), queue in p.queue.items():
            terms = [(int(p.P[i, j, s, k]), self._on_machine[i, j, s, k]) for i, j in queue]
            self._load[s, k] = self._derived.largest(
                [terms], min(horizon, sum(t for t, _ in terms))
            )
        # Redundant: what one machine is spared, another must do. Only an LP would see that.
        m.add(LinearExpr.sum([*self._load.values()]) == LinearExpr.sum([*self._length.values()]))

    def _add_makespan(self, least: int) -> IntVar:
        horizon, ends = int(self._p.horizon), [[(1, end)] for end in self._order_ends().values()]
        makespan = self._derived.largest(ends, horizon, least=min(least, horizon))
        # Redundant: the makespan covers each machine's work.
        for machine, load in self._load.items():
            self.model.add(load + int(self._p.margins(*machine)) <= makespan)
        return makespan

    def _order_ends(self) -> dict[int, IntVar]:
        return {i: self._end[i, last] for i, last in self._p.operations.items()}

    def _by_unit(self, i: int, by_route: Ints) -> Terms:
        """The value of the route that order i takes."""
        p = self._p
        return [(int(by_route[p.route_number[i, s]]), self._at_unit[i, s]) for s in p.units[i]]

    def _cost(self, costs: Costs) -> LinearExpr:
        p, horizon = self._p, int(self._p.horizon)
        prices = costs.option[list(p.option_number.values())].tolist()
        terms = list(zip(prices, map(self._on_machine.__getitem__, p.option_number), strict=True))
        for i, end in on_time(self._order_ends().items(), self._budget):
            terms += self._by_unit(i, costs.route) + self._end_cost(i, end, costs.ends)
        for rate, offset in costs.peaks:
            assert self._makespan is not None
            if not offset.any():
                terms.append((rate, self._makespan))
                continue
            rows = [[(rate, e), *self._by_unit(i, offset)] for i, e in self._order_ends().items()]
            terms.append(self._derived.scaled_largest(rows, rate * horizon + int(offset.max())))
            self.model.add(total(terms[-1:]) >= rate * self._makespan + int(offset.min()))
        if costs.workload and self._load:
            loads = [[(1, load)] for load in self._load.values()]
            terms.append((costs.workload, self._derived.largest(loads, horizon)))
        return total(terms)

    def _end_cost(self, i: int, end: IntVar, ends: EndCosts) -> Terms:
        route, horizon = self._p.route_number[i, self._p.units[i][0]], int(self._p.horizon)
        terms = [(int(ends.rate[route]), end)]
        if tardy := int(ends.tardy[route]):
            rows = [[(tardy, end), *self._by_unit(i, -ends.allowance)], []]
            terms.append(self._derived.scaled_largest(rows, tardy * horizon))
        if late := int(ends.late[route]):
            terms.append((late, self._derived.positive([(1, end), *self._by_unit(i, -ends.due)])))
        return terms

    def _hint(self, steps: list[Placed]) -> None:
        """A value for every variable, so that the search has the plan from its first moment."""
        p = self._p
        values = [0] * len(self.model.proto.variables)
        timed = {}
        for i, j, s, k, start in steps:
            values[self._at_unit[i, s].index] = values[self._on_machine[i, j, s, k].index] = 1
            timed[i, j] = start, int(p.P[i, j, s, k])
        for i, j in p.window:
            start, length = timed.get((i, j)) or (values[self._end[i, j - 1].index], 0)
            values[self._start[i, j].index] = start
            values[self._length[i, j].index] = length
            values[self._end[i, j].index] = start + length
        for literal in self._setups.hinted(steps, values) if self._setups else ():
            values[literal.index] = 1
        self._derived.fill_in(values)
        self.model.proto.solution_hint.vars.extend(range(len(values)))
        self.model.proto.solution_hint.values.extend(values)
