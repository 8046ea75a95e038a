"""The compiled steps: crossover, mutation, repair and decoding (sections 4.3.1 and 4.3.2).

Chromosomes are named by their row in `genes`. A row that has been through `repair` is feasible.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from ...core.kernel import inner, kernel
from ...core.shop import Ints
from ...core.timing import earliest_start
from ..selectors.matrix import Floats
from .encoding import BUSIEST, LATE, MAX, TARDY, UNTIMED, Chromosomes, GeneMap, Numbers, Values

# Unsigned, which spares each look-up the test for a negative index.
Places = NDArray[np.uint32]
_BELOW_ONE = 1 - 2**-53


class Workspace(NamedTuple):
    """What the chromosome in hand stands for. Its tasks are the genes that its routes use."""

    route: Places  # By order.
    ready: Floats  # By order: when its last started operation ends.
    free: Floats  # By machine: when the last operation there ends.
    last: Ints  # By machine: the family of that operation.
    task_order: Places
    task_option: Places
    task_key: Floats  # The highest key of the task and those before it in its order.
    sequence: Places  # The tasks in the order of decoding.
    buckets: Places


def workspace(gene_map: GeneMap) -> Workspace:
    """Room to repair and decode one chromosome at a time."""
    orders, genes = len(gene_map.first_gene) - 1, gene_map.first_gene[-1]
    return Workspace(
        route=np.zeros(orders, np.uint32),
        ready=np.zeros(orders),
        free=np.zeros(gene_map.option_machine.max() + 1),
        last=np.zeros(gene_map.option_machine.max() + 1, np.int64),
        task_order=np.zeros(genes, np.uint32),
        task_option=np.zeros(genes, np.uint32),
        task_key=np.zeros(genes),
        sequence=np.zeros(genes, np.uint32),
        buckets=np.zeros(genes + 1, np.uint32),
    )


@kernel
def breed(
    genes: Chromosomes, parents: Ints, children: Ints, crossovers: int, twins: Ints, rng: Generator
) -> None:
    """Overwrite the first `crossovers` children by crossover and the others by mutation.

    Many children equal a parent and need no decoding. `twins` gets that parent, else the child.
    """
    length = genes.key.shape[1]
    for number in range(len(children)):
        child = twins[number] = children[number]
        first, second = _two_below(len(parents), rng)
        mother, father = parents[first], parents[second]
        _copy(genes, mother, child, (0, length))
        if number >= crossovers:
            _swap(genes, child, _two_below(length, rng))
            continue
        _copy(genes, father, child, _cuts(length, rng))
        if _alike(genes, child, mother):
            twins[number] = mother
        elif _alike(genes, child, father):
            twins[number] = father


@kernel
def evaluate(
    gene_map: GeneMap,
    values: Values,
    genes: Chromosomes,
    rows: Ints,
    totals: Floats,
    work: Workspace,
    rng: Generator,
) -> int:
    """Repair and decode these rows and write their objectives. Gives the last one's task count."""
    tasks = 0
    for row in rows:
        _repair_units(gene_map, genes.unit[row], work.route, rng)
        tasks = _repair_machines(gene_map, genes.machine[row], genes.key[row], work, rng)
        _sort(work.task_key[:tasks], work.sequence, work.buckets)
        _start(gene_map, values, tasks, work)
        _add_up(gene_map, values, tasks, work, totals[row])
    return tasks


@kernel
def decode(gene_map: GeneMap, values: Values, keys: Floats, totals: Floats, work: Workspace) -> int:
    """Write the objectives of each row of random keys. Gives the last one's task count."""
    tasks = 0
    for row in range(len(keys)):
        tasks = _pick(gene_map, keys[row], work)
        _sort(work.task_key[:tasks], work.sequence, work.buckets)
        _start(gene_map, values, tasks, work)
        _add_up(gene_map, values, tasks, work, totals[row])
    return tasks


@inner
def _pick(gene_map: GeneMap, keys: Floats, work: Workspace) -> int:
    """List the tasks that a row of keys picks, and give their count."""
    task, orders, genes = 0, len(work.route), gene_map.first_gene[-1]
    for order in range(orders):
        route = work.route[order] = _picked(gene_map.first_route, order, keys[order])
        place, key = orders + gene_map.first_gene[order], 0.0
        for operation in range(
            gene_map.first_operation[route], gene_map.first_operation[route + 1]
        ):
            option = _picked(gene_map.first_option, operation, keys[place])
            key = max(key, min(keys[place + genes], _BELOW_ONE))
            work.task_order[task], work.task_option[task], work.task_key[task] = order, option, key
            place, task = place + 1, task + 1
    return task


@inner
def _picked(first: Ints, parent: int, key: float) -> int:
    """The parent's choices share the span from 0 to 1 equally."""
    begin, end = first[parent], first[parent + 1]
    return int(min(begin + int(key * (end - begin)), end - 1))


@inner
def _below(count: int, rng: Generator) -> int:
    return int(rng.random() * count)


@inner
def _two_below(count: int, rng: Generator) -> tuple[int, int]:
    """Two different numbers, unless there is only one."""
    first = _below(count, rng)
    return first, (first + 1 + _below(count - 1, rng)) % count


@inner
def _cuts(length: int, rng: Generator) -> tuple[int, int]:
    """The genes from the second parent: after one cut, or between two, with equal chance."""
    if length < 3:
        return 1, length
    first, second = _two_below(length - 1, rng)
    if rng.random() < 0.5:
        return first + 1, length
    return (first + 1, second + 1) if first < second else (second + 1, first + 1)


@inner
def _copy(genes: Chromosomes, source: int, target: int, span: tuple[int, int]) -> None:
    for gene in range(*span):
        genes.unit[target, gene] = genes.unit[source, gene]
        genes.machine[target, gene] = genes.machine[source, gene]
        genes.key[target, gene] = genes.key[source, gene]


@inner
def _alike(genes: Chromosomes, one: int, other: int) -> bool:
    unit, machine, key = genes
    differences = 0
    for gene in range(key.shape[1]):
        differences += unit[one, gene] != unit[other, gene]
        differences += machine[one, gene] != machine[other, gene]
        differences += key[one, gene] != key[other, gene]
    return differences == 0


@inner
def _swap(genes: Chromosomes, row: int, places: tuple[int, int]) -> None:
    one, other = places
    unit, machine, key = genes
    unit[row, one], unit[row, other] = unit[row, other], unit[row, one]
    machine[row, one], machine[row, other] = machine[row, other], machine[row, one]
    key[row, one], key[row, other] = key[row, other], key[row, one]


@inner
def _repair_units(gene_map: GeneMap, units: Numbers, routes: Places, rng: Generator) -> None:
    """Give each order its first gene's unit, or a random one if that cannot make it."""
    for order in range(len(routes)):
        first_gene = gene_map.first_gene[order]
        begin, end = gene_map.first_route[order], gene_map.first_route[order + 1]
        route = routes[order] = _find(gene_map.route_unit, begin, end, units[first_gene], rng)
        units[first_gene : gene_map.first_gene[order + 1]] = gene_map.route_unit[route]


@inner
def _repair_machines(
    gene_map: GeneMap, machines: Numbers, keys: Floats, work: Workspace, rng: Generator
) -> int:
    """Redraw each machine that cannot do its operation. Lists the tasks and gives their count."""
    task = 0
    for order in range(len(work.route)):
        gene, route, key = gene_map.first_gene[order], work.route[order], 0.0
        for operation in range(
            gene_map.first_operation[route], gene_map.first_operation[route + 1]
        ):
            begin, end = gene_map.first_option[operation], gene_map.first_option[operation + 1]
            option = begin + machines[gene]  # Right when every machine is eligible.
            if not (begin <= option < end and gene_map.option_number[option] == machines[gene]):
                option = _find(gene_map.option_number, begin, end, machines[gene], rng)
                machines[gene] = gene_map.option_number[option]
            key = max(key, keys[gene])
            work.task_order[task], work.task_option[task], work.task_key[task] = order, option, key
            gene, task = gene + 1, task + 1
    return task


@inner
def _find(numbers: Ints, begin: int, end: int, wanted: int, rng: Generator) -> int:
    """Where `wanted` stands from `begin` up to `end`, or else a random place there."""
    for place in range(begin, end):
        if numbers[place] == wanted:
            return place
    return begin + _below(end - begin, rng)


@inner
def _sort(keys: Floats, sequence: Places, buckets: Places) -> None:
    """Sort tasks by key, ties in their own order, which is the rule of decoding.

    The rule takes the lowest key among the orders' next operations. So a task goes at once after
    a predecessor with a higher key, just as if it had that key. Keys are spread from 0 up to 1,
    so dealing them into buckets leaves little for the insertion sort: time is linear.
    """
    count = len(keys)
    buckets[:] = 0
    for task in range(count):
        buckets[int(keys[task] * count) + 1] += 1
    for bucket in range(count):
        buckets[bucket + 1] += buckets[bucket]
    for task in range(count):
        bucket = int(keys[task] * count)
        sequence[buckets[bucket]] = task
        buckets[bucket] += 1
    for last in range(1, count):
        task, place = sequence[last], last
        while place and keys[sequence[place - 1]] > keys[task]:
            sequence[place] = sequence[place - 1]
            place -= 1
        sequence[place] = task


@inner
def _start(gene_map: GeneMap, values: Values, tasks: int, work: Workspace) -> None:
    """Start each task in turn as early as its order and its machine allow."""
    work.free[:], work.last[:], rules = 0.0, 0, values.rules
    for order in range(len(work.ready)):
        work.ready[order] = values.release[order]
    for place in range(tasks):
        task = work.sequence[place]
        order, option = work.task_order[task], work.task_option[task]
        machine, time = gene_map.option_machine[option], values.option_time[option]
        ready, free, last = work.ready[order], work.free[machine], work.last[machine]
        end = work.ready[order] = earliest_start(rules, option, time, ready, free, last) + time
        if time:
            work.free[machine] = end
            if rules.apply:
                work.last[machine] = rules.family[option]


@inner
def _add_up(gene_map: GeneMap, values: Values, tasks: int, work: Workspace, totals: Floats) -> None:
    """The decoded chromosome's objectives, and then by how much it overruns the deadlines."""
    for column, kind in enumerate(values.kind):
        if kind == BUSIEST:
            totals[column] = _busiest(gene_map, values, tasks, work)
        else:
            totals[column] = _over_orders(values, column, work)
    for column in values.by_option:
        total = 0.0
        for task in range(tasks):
            total += values.option_terms[column, work.task_option[task]]
        totals[column] += total
    for column, scale in enumerate(values.scale):
        totals[column] /= scale
    overrun = 0.0
    for order, route in enumerate(work.route):
        overrun += max(0.0, work.ready[order] - values.route_deadline[route])
    totals[-1] = overrun


@inner
def _over_orders(values: Values, column: int, work: Workspace) -> float:
    total, kind = 0.0, values.kind[column]
    for order in range(len(work.route)):
        term = (kind != UNTIMED) * work.ready[order] + values.route_terms[column, work.route[order]]
        if kind >= TARDY:
            term = term - values.due[order] if term > values.last_on_time[order] else 0.0
            term = 1.0 * (term > 0) if kind == LATE else term
        total = max(total, term) if kind == MAX else total + values.weight[column, order] * term
    return total


@inner
def _busiest(gene_map: GeneMap, values: Values, tasks: int, work: Workspace) -> float:
    loads, largest = work.free, 0.0
    loads[:] = 0.0
    for option in work.task_option[:tasks]:
        loads[gene_map.option_machine[option]] += values.option_time[option]
        largest = max(largest, loads[gene_map.option_machine[option]])
    return largest
