"""Set-ups in the interval model."""

from collections.abc import Iterator, Mapping
from itertools import combinations, permutations

from ortools.sat.python.cp_model import CpModel, IntVar, LiteralT

from ...core.budget import Budget, on_time
from ...core.parameters import Choice, Pair, Parameters, Placed

# A machine, an operation on it and the next one there. None stands before and after all.
_Arc = tuple[Pair, Pair | None, Pair | None]


class Setups:
    """A literal for each pair of operations, or a circuit where only neighbours count."""

    def __init__(
        self,
        model: CpModel,
        p: Parameters,
        start: Mapping[Pair, IntVar],
        on_machine: Mapping[Choice, IntVar],
        budget: Budget,
    ) -> None:
        self._model, self._p, self._budget = model, p, budget
        self._start, self._on_machine = start, on_machine
        self._before: dict[tuple[Pair, Pair], IntVar] = {}
        self._arcs: dict[_Arc, IntVar] = {}
        for machine, has_shortcut in p.setup_machines().items():
            (self._add_circuit if has_shortcut else self._add_pairs)(machine)

    def hinted(self, plan: list[Placed], values: list[int]) -> Iterator[IntVar]:
        """The literals that are true for a plan whose starts have these values, by index."""
        for (first, second), literal in self._before.items():
            if values[self._start[first].index] < values[self._start[second].index]:
                yield literal
        last: dict[Pair, Pair | None] = {machine: None for machine, _, _ in self._arcs}
        for previous, operation, machine in self._p.neighbours(plan):
            if machine in last:
                last[machine] = operation
                yield self._arcs[machine, previous, operation]
        yield from (self._arcs[machine, operation, None] for machine, operation in last.items())

    def _separate(self, first: Pair | None, second: Pair, machine: Pair, *when: LiteralT) -> None:
        free = self._start[first] + int(self._p.P[*first, *machine]) if first else 0
        ready = free + int(self._p.setup(first, second, machine))
        self._model.add(self._start[second] >= ready).only_enforce_if(*when)

    def _add_pairs(self, machine: Pair) -> None:
        p, queue = self._p, self._p.queue[machine]
        there = {operation: self._on_machine[*operation, *machine] for operation in queue}
        for operation in queue:
            if p.setup(None, operation, machine):
                self._separate(None, operation, machine, there[operation])
        for first, second in on_time(combinations(queue, 2), self._budget):
            if not (p.setup(first, second, machine) or p.setup(second, first, machine)):
                continue
            both = there[first], there[second]
            if first[0] == second[0]:
                self._separate(first, second, machine, *both)
                continue
            if (first, second) not in self._before:
                self._before[first, second] = self._model.new_bool_var("")
            self._separate(first, second, machine, *both, self._before[first, second])
            self._separate(second, first, machine, *both, ~self._before[first, second])

    def _add_circuit(self, machine: Pair) -> None:
        m, queue = self._model, self._p.queue[machine]
        node: dict[Pair | None, int] = {each: n for n, each in enumerate([None, *queue])}
        idle = self._arcs[machine, None, None] = m.new_bool_var("")
        arcs: list[tuple[int, int, LiteralT]] = [(0, 0, idle)]
        for operation in queue:
            absent = ~self._on_machine[*operation, *machine]
            arcs.append((node[operation], node[operation], absent))
            m.add_implication(idle, absent)
        for first, second in on_time(permutations(node, 2), self._budget):
            if first and second and first[0] == second[0] and first > second:
                continue
            literal = self._arcs[machine, first, second] = m.new_bool_var("")
            arcs.append((node[first], node[second], literal))
            if second:
                self._separate(first, second, machine, literal)
        m.add_circuit(arcs)
