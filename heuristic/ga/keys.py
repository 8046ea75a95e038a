"""Random keys: a plan as numbers from 0 to 1, which any optimiser of real vectors can vary.

A row has three parts: a key for each order, which picks its route; a key for each gene, which
picks its machine; and a key for each gene, which is its priority.
"""

import numpy as np

from ...core.plan import Plan, plan_routes
from ...core.shop import Ints
from ..selectors.matrix import Floats
from .encoding import Encoding, genes_of
from .kernels import Workspace, decode, workspace


class KeyDecoder:
    """Turns rows of keys into totals and plans. Threads may share it.

    Attributes:
        size: The number of keys in a row.
        machine_keys, priority_keys: Where those two parts begin.
    """

    def __init__(self, encoding: Encoding) -> None:
        self.encoding = encoding
        first_gene = encoding.gene_map.first_gene
        self.machine_keys, genes = len(first_gene) - 1, int(first_gene[-1])
        self.priority_keys = self.machine_keys + genes
        self.size = self.priority_keys + genes

    def totals(self, keys: Floats) -> Floats:
        """For each row the encoding's objectives, and then by how much it overruns deadlines."""
        return self._decode(keys)[0]

    def plan(self, row: Floats) -> Plan:
        """What one row stands for."""
        _, work, tasks = self._decode(row[None])
        return work.task_option[work.sequence[:tasks]].astype(np.int64)

    def choose(self, row: Floats, options: Ints) -> None:
        """Set the keys that pick these options and their routes."""
        shop = self.encoding.shop
        a, routes = shop.arrays, plan_routes(shop, options)
        row[a.route_order[routes]] = _key_of(routes, a.first_route, a.route_order)
        machines = _key_of(options, a.first_option, a.option_operation)
        row[self.machine_keys + genes_of(self.encoding, options)] = machines

    def _decode(self, keys: Floats) -> tuple[Floats, Workspace, int]:
        _, gene_map, values = self.encoding
        totals, work = np.empty((len(keys), len(values.kind) + 1)), workspace(gene_map)
        # Any other kind of array would be compiled anew.
        keys = np.require(keys, np.float64, ("C", "A", "W"))
        return totals, work, decode(gene_map, values, keys, totals, work)


def _key_of(choices: Ints, first: Ints, parent: Ints) -> Floats:
    """The middle of the span of keys that picks each choice among those of its parent."""
    begin, end = first[parent[choices]], first[parent[choices] + 1]
    return np.asarray((choices - begin + 0.5) / (end - begin))
