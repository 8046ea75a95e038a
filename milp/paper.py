"""The paper's MILP, (1) to (17), in its order and with its symbols.

Order i has operations j, unit s has machines k, and a machine has positions l. docs/model.md says
why (5) and (9) to (11) differ from the printed ones.
"""

# ruff: noqa: E741  (l is the paper's index for a position)

from collections import Counter
from collections.abc import Iterator
from typing import Any, Final

import numpy as np
from pyomo import core
from pyomo.core import Expression, Var, quicksum

from ..core.parameters import Parameters, Placed
from ..core.shop import Shop
from . import shop_rules
from .builder import Builder, Formulation, Model, Relation, Variable

# The component for each of the paper's objectives.
OBJECTIVE_COMPONENTS: Final = {
    "delivery_time": "eq1a_delivery_time",
    "transport_cost": "eq1b_transport_cost",
    "production_cost": "eq1c_production_cost",
    "pollution": "eq1d_pollution",
    "quality": "eq1e_quality",
}


def formulate(b: Builder, formulation: Formulation) -> None:
    """Add everything but the goal. Formulations differ only in what stands for (9) to (14)."""
    declare(b)
    constrain(b, formulation)


def declare(b: Builder) -> None:
    """Add the sets, variables and objectives that all formulations share."""
    _sets(b)
    _variables(b)  # (17)
    _objectives(b)  # (1)


def constrain(b: Builder, formulation: Formulation | None) -> None:
    """Add the constraints. Without a formulation, a machine can do any amount of work at once."""
    _choose_units(b)  # (2) to (4)
    _choose_machines(b)  # (5) to (8)
    if formulation:
        formulation.sequence(b)
    _follow_orders(b)  # (15) and (16)
    if formulation:
        shop_rules.avoid_downtime(b)


def _sequence(b: Builder) -> None:
    _position_variables(b)  # (17)
    _fill_positions(b)  # (9) to (12)
    _time_positions(b)  # (13) and (14)
    shop_rules.set_up_positions(b)


def _sets(b: Builder) -> None:
    m, p = b.model, b.parameters
    m.orders = b.index(p.operations, 1, "i")
    m.routes = b.index(p.route, 2, "(i, s): unit s can make order i")
    m.operations = b.index(p.window, 2, "(i, j), up to the length of the order's longest route")
    m.options = b.index(p.P, 4, "(i, j, s, k): machine k of unit s can do operation j of order i")


def _objectives(b: Builder) -> None:
    m, route = b.model, b.parameters.route
    pollution = quicksum(route[key].pollution * m.MU[key] for key in m.routes)
    quality = quicksum(route[key].quality * m.MU[key] for key in m.routes)
    m.eq1a_delivery_time = Expression(expr=quicksum(m.Del.values()), doc="(1a) Z1")
    m.eq1b_transport_cost = Expression(expr=quicksum(m.RTCost.values()), doc="(1b) Z2")
    m.eq1c_production_cost = Expression(expr=quicksum(m.ROCost.values()), doc="(1c) Z3")
    m.eq1d_pollution = Expression(expr=pollution, doc="(1d) Z4")
    m.eq1e_quality = Expression(expr=quality, doc="(1e) Z5, which is maximised")


def _choose_units(b: Builder) -> None:
    m, p = b.model, b.parameters

    @b.for_all(m.orders)
    def eq2_one_unit(i: int) -> Relation:
        """(2) Each order is made at one unit."""
        return quicksum(m.MU[i, s] for s in p.units[i]) == 1

    @b.for_all(m.orders)
    def eq3_transport_time(i: int) -> Relation:
        """(3) The unit sets the transport time."""
        times = (p.route[i, s].transport_time * m.MU[i, s] for s in p.units[i])
        return quicksum(times) == m.RTTime[i]

    @b.for_all(m.orders)
    def eq4_transport_cost(i: int) -> Relation:
        """(4) The unit sets the transport cost."""
        costs = (p.route[i, s].transport_cost * m.MU[i, s] for s in p.units[i])
        return quicksum(costs) == m.RTCost[i]


def _choose_machines(b: Builder) -> None:
    m, p = b.model, b.parameters

    @b.for_all(p.head)
    def eq5_one_machine(i: int, j: int, s: int) -> Relation:
        """(5), corrected: each operation of the chosen unit's route gets one machine."""
        return quicksum(m.Y[i, j, s, k] for unit, k in p.choices[i, j] if unit == s) == m.MU[i, s]

    @b.for_all(m.options)
    def eq6_machine_of_unit(i: int, j: int, s: int, k: int) -> Relation:
        """(6) The machine belongs to the chosen unit. Y exists only where A is 1."""
        return m.Y[i, j, s, k] <= m.MU[i, s]

    @b.for_all(m.operations)
    def eq7_operation_cost(i: int, j: int) -> Relation:
        """(7) The machine sets the operation's cost."""
        costs = (p.OCost[i, j, s, k] * m.Y[i, j, s, k] for s, k in p.choices[i, j])
        return quicksum(costs) == m.ROCost[i, j]

    @b.for_all(m.operations)
    def eq8_operation_time(i: int, j: int) -> Relation:
        """(8) The machine sets the operation's time; it is 0 if the chosen route lacks it."""
        times = (p.P[i, j, s, k] * m.Y[i, j, s, k] for s, k in p.choices[i, j])
        return quicksum(times) == m.RP[i, j]


def _fill_positions(b: Builder) -> None:
    m, p = b.model, b.parameters

    def occupied(s: int, k: int, l: int) -> Relation:
        return quicksum(m.X[i, j, s, k, l] for i, j in p.queue[s, k])

    def placed(i: int, j: int, s: int, k: int) -> Relation:
        return quicksum(m.X[i, j, s, k, l] for l in range(1, len(p.queue[s, k]) + 1))

    timed = {(i, j): [(s, k) for s, k in p.choices[i, j] if p.P[i, j, s, k]] for i, j in p.window}

    @b.for_all(m.positions)
    def eq9_one_operation(s: int, k: int, l: int) -> Relation:
        """(9), corrected: a position holds at most one operation."""
        return occupied(s, k, l) <= 1

    @b.for_all(operation for operation, machines in timed.items() if machines)
    def eq10_one_position(i: int, j: int) -> Relation:
        """(10), corrected: an operation has one position if it exists and takes time."""
        needed = quicksum(m.Y[i, j, s, k] for s, k in timed[i, j])
        return quicksum(placed(i, j, s, k) for s, k in timed[i, j]) == needed

    @b.for_all((s, k, l) for s, k, l in m.positions if l < len(p.queue[s, k]))
    def eq11_no_gaps(s: int, k: int, l: int) -> Relation:
        """(11), corrected: positions fill from the front."""
        return occupied(s, k, l + 1) <= occupied(s, k, l)

    @b.for_all(option for option in m.options if p.P[option])
    def eq12_position_on_machine(i: int, j: int, s: int, k: int) -> Relation:
        """(12) The position is on the chosen machine."""
        return placed(i, j, s, k) == m.Y[i, j, s, k]


def _time_positions(b: Builder) -> None:
    """Each M is the most by which its own row could fail where X is 0."""
    m, p = b.model, b.parameters
    slowest = {(i, j): max(p.P[i, j, s, k] for s, k in p.choices[i, j]) for i, j in p.window}

    @b.for_all((i, j, s, k, l) for i, j, s, k, l in m.placements if l < len(p.queue[s, k]))
    def eq13_no_overlap(i: int, j: int, s: int, k: int, l: int) -> Relation:
        """(13) The next position starts after this one's operation ends."""
        M = slowest[i, j]  # TM need never fall from one position to the next.
        return m.TM[s, k, l] + m.RP[i, j] <= m.TM[s, k, l + 1] + M * (1 - m.X[i, j, s, k, l])

    @b.for_all(m.placements)
    def eq14a_not_before_position(i: int, j: int, s: int, k: int, l: int) -> Relation:
        """(14a) An operation starts no earlier than its position."""
        M = m.TM[s, k, l].ub - p.window[i, j].earliest
        return m.TM[s, k, l] <= m.T[i, j] + M * (1 - m.X[i, j, s, k, l])

    @b.for_all(m.placements)
    def eq14b_not_after_position(i: int, j: int, s: int, k: int, l: int) -> Relation:
        """(14b) An operation starts no later than its position."""
        M = p.window[i, j].latest - m.TM[s, k, l].lb
        return m.TM[s, k, l] + M * (1 - m.X[i, j, s, k, l]) >= m.T[i, j]


def _follow_orders(b: Builder) -> None:
    m, last = b.model, b.parameters.operations

    @b.for_all((i, j) for i, j in m.operations if j < last[i])
    def eq15_in_sequence(i: int, j: int) -> Relation:
        """(15) An operation ends before the order's next one starts."""
        return m.T[i, j] + m.RP[i, j] <= m.T[i, j + 1]

    @b.for_all(m.orders)
    def eq16_delivery(i: int) -> Relation:
        """(16) Delivery follows the last operation and the transport."""
        return m.Del[i] >= m.T[i, last[i]] + m.RP[i, last[i]] + m.RTTime[i]

    @b.for_all(m.orders)
    def last_end(i: int) -> Relation:
        """Not in the paper: the makespan covers each order's last operation."""
        return m.makespan >= m.T[i, last[i]] + m.RP[i, last[i]]

    if deadlines := b.parameters.deadline:

        @b.for_all(dict.fromkeys(i for i, _ in deadlines))
        def by_deadline(i: int) -> Relation:
            """Not in the paper: an order is delivered by its deadline."""
            return m.Del[i] <= b.at_unit(i, deadlines)


def _variables(b: Builder) -> None:
    m, p = b.model, b.parameters

    def amount(index: Any, doc: str, bounds: Any = None) -> Any:
        return Var(index, domain=core.NonNegativeReals, bounds=bounds, doc=f"(17) {doc}")

    def start(_: Any, i: int, j: int) -> tuple[float, float]:
        return p.window[i, j].earliest, p.window[i, j].latest

    def delivery(_: Any, i: int) -> tuple[float, float]:
        transport = max(p.route[i, s].transport_time for s in p.units[i])
        return 0, p.window[i, p.operations[i]].latest_end + transport

    m.MU = Var(m.routes, domain=core.Binary, doc="(17) order i is made at unit s")
    m.Y = Var(m.options, domain=core.Binary, doc="(17) operation (i, j) runs on machine (s, k)")
    m.T = amount(m.operations, "start of operation (i, j), no earlier than the release", start)
    m.RP = amount(m.operations, "time of operation (i, j) on its machine")
    m.ROCost = amount(m.operations, "cost of operation (i, j) on its machine")
    m.RTTime = amount(m.orders, "transport time of order i")
    m.RTCost = amount(m.orders, "transport cost of order i")
    m.Del = amount(m.orders, "delivery time of order i", delivery)
    m.makespan = Var(bounds=(min(p.least_makespan, p.horizon), p.horizon), doc="the last end")


def _position_variables(b: Builder) -> None:
    m, p = b.model, b.parameters
    # d[s,k], which the paper leaves open, is the number of operations that could be there.
    positions = [(s, k, l) for (s, k), queue in p.queue.items() for l in range(1, len(queue) + 1)]
    placements = ((i, j, s, k, l) for s, k, l in positions for i, j in p.queue[s, k])
    in_use = {
        machine: (min(p.window[o].earliest for o in ops), max(p.window[o].latest_end for o in ops))
        for machine, ops in p.queue.items()
    }
    m.positions = b.index(positions, 3, "(s, k, l): position l on machine k of unit s")
    m.placements = b.index(placements, 5, "(i, j, s, k, l), for operations that take time there")
    m.X = Var(m.placements, domain=core.Binary, doc="(17) operation (i, j) has position (s, k, l)")
    m.TM = Var(
        m.positions,
        domain=core.NonNegativeReals,
        bounds=lambda _, s, k, l: in_use[s, k],
        doc="(17) start of position (s, k, l)",
    )


def _chosen(model: Model, _: Parameters, plan: list[Placed]) -> Iterator[Variable]:
    filled: Counter[tuple[int, int]] = Counter()
    for i, j, s, k, _start in plan:
        if (i, j, s, k, 1) in model.placements:
            filled[s, k] += 1
            yield model.X[i, j, s, k, filled[s, k]]


def _rows(shop: Shop) -> int:
    d = np.bincount(shop.arrays.option_machine[shop.arrays.option_time > 0])
    return 3 * int(d @ d)


FORMULATION = Formulation("paper", _sequence, _chosen, _rows, breaks_symmetry=False)
