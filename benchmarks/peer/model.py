"""An instance in PyJobShop's terms, with no task or constraint that the instance does not need.

An order is a job. Its k-th operations in all units are one task, with a mode for each machine,
and dependencies between modes keep the order in one unit.
"""

from collections import defaultdict
from fractions import Fraction
from itertools import pairwise, permutations
from typing import Final, NamedTuple

from pyjobshop import MAX_VALUE, Job, Machine as Resource, Mode, Model, Solution, Task

from ...exact.cpsat import MAX_TICKS
from ...problem.due_dates import last_on_time
from ...problem.errors import InputError
from ...problem.instance import Instance
from ...problem.numbers import Exact, Number, common_divisor, exact, plain
from ...problem.objectives import OBJECTIVES
from ...problem.parts import Option, Order, Route, family_of, options_of
from ...problem.schedule import Schedule, Step
from ...problem.shop_rules import Machine, ShopRules

# For each objective that PyJobShop can express, its argument of `set_objective`.
CRITERIA: Final = {
    "makespan": "weight_makespan",
    "latest_delivery": "weight_makespan",
    "delivery_time": "weight_total_flow_time",
    "weighted_delivery_time": "weight_total_flow_time",
    "tardiness": "weight_total_tardiness",
    "late_orders": "weight_tardy_jobs",
}


class _Stage(NamedTuple):
    """A task with its modes, route by route."""

    task: Task
    modes: list[list[Mode]]


class _Use(NamedTuple):
    """A task that a machine can do."""

    task: Task
    family: str
    release: Number


class PeerModel:
    """The model for one objective. Times and weights are scaled to whole numbers."""

    def __init__(self, instance: Instance, objective: str) -> None:
        self.model = Model()
        self._terms, self._rules = OBJECTIVES[objective], ShopRules(instance.units)
        self._tick = _tick(instance, with_dues=self._terms.ends == "tardy")
        self._horizon = self._ticks(_horizon(instance))
        weights = [self._terms.weight(order) for order in instance.orders]
        self._weight_step = common_divisor(weights) or Fraction(1)
        self._refuse_long_numbers(sum(weights) / self._weight_step)
        self._least_transport = min(r.transport_time for o in instance.orders for r in o.routes)
        self._offset: Exact = 0
        self._steps: dict[int, Step] = {}
        self._resources: dict[Machine, Resource] = {}
        self._uses: dict[Machine, list[_Use]] = defaultdict(list)
        self._opening: dict[Machine, int] = {}
        self._add_machines(instance)
        for order in instance.orders:
            self._add_order(order)
        for machine in filter(self._rules.has_setups, self._uses):
            self._add_setups(machine)
        self.model.set_objective(**{CRITERIA[objective]: 1})

    def schedule(self, solution: Solution) -> Schedule:
        """The operations, as PyJobShop has timed them."""
        return Schedule(
            tuple(
                Step(s.order, s.operation, s.unit, s.machine, plain(task.start * self._tick))
                for task in solution.tasks
                if task.present and (s := self._steps.get(task.mode))
            )
        )

    def value(self, theirs: float) -> Number:
        """A value or a bound of PyJobShop's objective, in ours."""
        unit = self._weight_step * (1 if self._terms.ends == "late" else self._tick)
        return plain(round(theirs) * unit + self._offset)

    def _refuse_long_numbers(self, weights: Fraction) -> None:
        if self._horizon > MAX_TICKS:
            raise InputError(
                f"method pyjobshop: the times span more than {MAX_TICKS:,} steps, where CP-SAT's "
                "proof cannot be trusted; round the times"
            )
        # Its times range up to MAX_VALUE whatever the instance, and their sum must fit 64 bits.
        if weights * (2**9 if self._terms.ends == "late" else MAX_VALUE) >= 2**62:
            raise InputError("method pyjobshop cannot add up weights with so many digits")

    def _ticks(self, time: Number | Exact) -> int:
        return (time if isinstance(time, Fraction) else exact(time)) // self._tick

    def _date(self, date: Number, transport: Number) -> int:
        """The last end that meets it. No schedule worth having goes on past the horizon."""
        return min(self._ticks(last_on_time(date)) - self._ticks(transport), self._horizon)

    def _add_machines(self, instance: Instance) -> None:
        for machine in ((unit.name, name) for unit in instance.units for name in unit.machines):
            stops = self._rules.stops.get(machine, ())
            breaks = [(self._ticks(start), self._ticks(end)) for start, end in stops]
            # Not even a task of time 0 may start in a break, so this one joins the first set-ups.
            if breaks and breaks[0][0] == 0 and self._rules.has_setups(machine):
                self._opening[machine] = breaks.pop(0)[1]
            self._resources[machine] = self.model.add_machine(breaks)

    def _add_order(self, order: Order) -> None:
        terms, transports = self._terms, [route.transport_time for route in order.routes]
        weight, is_delivered = terms.weight(order), terms.route is not None
        # What all routes share of the transport needs no task: it moves the dates and the total.
        shared = self._least_transport if terms.is_peak and is_delivered else min(transports)
        rest = [self._ticks(time) - self._ticks(shared) for time in transports]
        is_carried = is_delivered and any(rest) and (weight > 0 or order.deadline is not None)
        release = self._ticks(order.release)
        last = None if order.deadline is None else self._date(order.deadline, shared)
        is_gated = last is not None and (last < release or (any(rest) and not is_carried))
        job = self.model.add_job(
            weight=int(weight / self._weight_step),
            release_date=release,
            deadline=MAX_VALUE if last is None or last < release else last,
            due_date=self._date(order.due or 0, shared) if terms.needs_due else None,
        )
        if terms.ends == "sum":  # A flow time counts from the release.
            self._offset += weight * (exact(order.release) + exact(shared))
        elif terms.is_peak and is_delivered:
            self._offset = exact(shared)

        length = max(len(route.operations) for route in order.routes)
        stages = [self._add_operation(job, order, position) for position in range(length)]
        if is_carried:
            task = self.model.add_task(job)
            stages.append(_Stage(task, [[self.model.add_mode(task, [], time)] for time in rest]))
        for earlier, later in pairwise(stages):
            self.model.add_end_before_start(earlier.task, later.task)
        if len(order.routes) > 1:
            self._keep_in_one_unit(stages)
        if is_gated:
            self._add_gates(order, stages[length - 1])

    def _add_operation(self, job: Job, order: Order, position: int) -> _Stage:
        task = self.model.add_task(job)

        def mode(route: Route, option: Option) -> Mode:
            machine = route.unit, option.machine
            self._steps[len(self.model.modes)] = Step(order.name, position + 1, *machine)
            if not option.time:
                return self.model.add_mode(task, [], 0)
            self._uses[machine].append(_Use(task, family_of(order, option), order.release))
            return self.model.add_mode(task, self._resources[machine], self._ticks(option.time))

        modes = [
            [mode(route, option) for option in route.operations[position]]
            if position < len(route.operations)
            else [self.model.add_mode(task, [], 0)]  # A shorter route has nothing left to do.
            for route in order.routes
        ]
        return _Stage(task, modes)

    def _keep_in_one_unit(self, stages: list[_Stage]) -> None:
        # A task with one mode a route, as the transport is, makes the fewest and tightest links.
        hub = next((s for s in reversed(stages) if all(len(each) == 1 for each in s.modes)), None)
        links = [(hub, s) for s in stages if s is not hub] if hub else pairwise(stages)
        for one, other in links:
            for modes, allowed in zip(one.modes, other.modes, strict=True):
                for mode in modes:
                    self.model.add_mode_dependency(mode, allowed)

    def _add_gates(self, order: Order, last: _Stage) -> None:
        """A deadline for each route, without a transport task, which its makespan would count."""
        assert order.deadline is not None
        for route, modes in zip(order.routes, last.modes, strict=True):
            gate = self.model.add_task(latest_start=0, optional=True)
            passed = self.model.add_mode(gate, [], 0)
            latest = self._date(order.deadline, route.transport_time)
            self.model.add_end_before_start(last.task, gate, delay=-latest)
            for mode in modes:
                self.model.add_mode_dependency(mode, [passed])

    def _add_setups(self, machine: Machine) -> None:
        resource, uses = self._resources[machine], self._uses[machine]
        families = {use.family for use in uses}
        times = {
            (previous, family): self._ticks(self._rules.setup(machine, previous, family))
            for previous in (None, *families)
            for family in families
        }
        for one, other in permutations(uses, 2):
            if time := times[one.family, other.family]:
                self.model.add_setup_time(resource, one.task, other.task, time)
        firsts = [(u, max(times[None, u.family], self._opening.get(machine, 0))) for u in uses]
        # It has no first set-ups, so they follow a task of time 0 that opens the machine.
        if felt := [(use, time) for use, time in firsts if time > self._ticks(use.release)]:
            opener = self.model.add_task(latest_start=0)
            self.model.add_mode(opener, resource, 0)
            for use, time in felt:
                self.model.add_setup_time(resource, opener, use.task, time)


def _tick(instance: Instance, *, with_dues: bool) -> Fraction:
    """The largest step of which all times are multiples. Other dates are rounded down to it."""
    times: list[Number] = []
    for order in instance.orders:
        times += [order.release, *(route.transport_time for route in order.routes)]
        times += [option.time for option in options_of(order)]
        times += [order.due or 0] * with_dues
    for unit in instance.units:
        times += [setup.time for setup in unit.setups]
        times += [end for stop in unit.downtime for end in (stop.start, stop.end)]
    return common_divisor(times) or Fraction(1)


def _horizon(instance: Instance) -> Exact:
    """No order is delivered later, unless something waits for no reason."""
    setup = exact(max((s.time for unit in instance.units for s in unit.setups), default=0))
    stops = (stop.end for unit in instance.units for stop in unit.downtime)

    def most(route: Route) -> Exact:
        times = (exact(max(option.time for option in each)) + setup for each in route.operations)
        return sum(times) + exact(route.transport_time)

    free = max([*stops, *(order.release for order in instance.orders)])
    return exact(free) + sum(max(map(most, order.routes)) for order in instance.orders)
