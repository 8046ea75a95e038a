"""The chromosomes of one run."""

from collections.abc import Sequence
from typing import overload

import numpy as np

from ...core.plan import Plan, plan_routes, to_schedule, without_idle_time
from ...core.shop import Ints
from ...problem.errors import InputError
from ...problem.schedule import Schedule
from .encoding import Encoding, blank_chromosomes, genes_of
from .kernels import breed, evaluate, workspace
from .settings import GASettings

# A gene takes 16 bytes.
_MAX_GENES = 50_000_000


class Pool:
    """Rows for the survivors and their children. Children take the rows of those who lost.

    Attributes:
        totals: The objectives of each row, and then by how much it overruns the deadlines.
    """

    def __init__(self, encoding: Encoding, settings: GASettings, seed: int) -> None:
        size = settings.population + settings.crossovers + settings.mutations
        objectives = len(encoding.values.kind)
        genes = size * (int(encoding.gene_map.first_gene[-1]) + objectives)
        if genes > _MAX_GENES:
            raise InputError(
                f"population: {settings.population:,} is too large for this instance; "
                f"at most {settings.population * _MAX_GENES // genes:,} fit"
            )
        self.encoding = encoding
        self.genes = blank_chromosomes(encoding.gene_map, size)
        self.totals = np.zeros((size, objectives + 1))
        self._crossovers = settings.crossovers
        self._work = workspace(encoding.gene_map)
        self._rng = np.random.Generator(np.random.PCG64(seed))

    def fill(self, rows: Ints) -> None:
        """Step 1: make these blank rows random. Repair draws their units and machines."""
        self.genes.key[rows] = self._rng.random((len(rows), self.genes.key.shape[1]))
        self.evaluate(rows)

    def put(self, row: int, plan: Plan) -> None:
        """Make a row the chromosome of a plan."""
        shop, gene_map, _ = self.encoding
        genes = genes_of(self.encoding, plan)
        self.genes.unit[row, genes] = gene_map.route_unit[plan_routes(shop, plan)]
        self.genes.machine[row, genes] = gene_map.option_number[plan]
        self.genes.key[row, genes] = np.arange(len(plan)) / len(plan)
        self.evaluate(np.array([row], np.int64))

    def breed(self, parents: Ints, children: Ints) -> None:
        """Steps 2 and 3: crossover and mutation."""
        twins = np.empty_like(children)
        breed(self.genes, parents, children, self._crossovers, twins, self._rng)
        self.totals[children] = self.totals.take(twins, axis=0)
        self.evaluate(children[twins == children])

    def evaluate(self, rows: Ints) -> int:
        """Repair the rows and total their objectives. Gives the last one's count of operations."""
        _, gene_map, values = self.encoding
        return evaluate(gene_map, values, self.genes, rows, self.totals, self._work, self._rng)

    def plan(self, row: int) -> Plan:
        """What a chromosome decodes to."""
        tasks = self.evaluate(np.array([row], np.int64))
        return self._work.task_option[self._work.sequence[:tasks]].astype(np.int64)


class Population(Sequence[Schedule]):
    """The schedules of ranked chromosomes, each decoded when it is asked for."""

    def __init__(self, pool: Pool, rows: Ints, close_gaps: bool) -> None:
        self._pool, self._rows, self._close_gaps = pool, rows, close_gaps

    def __len__(self) -> int:
        return len(self._rows)

    @overload
    def __getitem__(self, place: int) -> Schedule: ...
    @overload
    def __getitem__(self, place: slice) -> "Population": ...
    def __getitem__(self, place: int | slice) -> "Schedule | Population":
        if isinstance(place, slice):
            return Population(self._pool, self._rows[place], self._close_gaps)
        shop = self._pool.encoding.shop
        plan = self._pool.plan(self._rows[place])
        return to_schedule(shop, without_idle_time(shop, plan) if self._close_gaps else plan)

    def __repr__(self) -> str:
        return f"<{len(self)} schedules>"
