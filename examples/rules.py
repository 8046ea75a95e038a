"""Constraints of your own, for `--extend examples/rules.py:FUNCTION` or `extend=FUNCTION`."""

from typing import Any

import pyomo.environ as pyo


def capacity(model: Any) -> None:
    """No factory makes more than six orders."""
    model.capacity = pyo.ConstraintList()
    for unit in sorted({s for _, s in model.routes}):
        model.capacity.add(sum(model.MU[i, s] for i, s in model.routes if s == unit) <= 6)


def emissions(model: Any) -> None:
    """All orders together pollute at most 14."""
    model.emissions = pyo.Constraint(expr=model.eq1d_pollution <= 14)


def apart(model: Any) -> None:
    """Orders 1 and 2 are made in different factories."""
    shared = [s for i, s in model.routes if i == 1 and (2, s) in model.routes]
    model.apart = pyo.Constraint(shared, rule=lambda m, s: m.MU[1, s] + m.MU[2, s] <= 1)


def together(model: Any) -> None:
    """Orders 1 and 2 are made in the same factory."""
    first, second = (sum(s * model.MU[i, s] for i, s in model.routes if i == n) for n in (1, 2))
    model.together = pyo.Constraint(expr=first == second)


def precedence(model: Any) -> None:
    """Order 2 starts only after order 1 has been delivered."""
    model.precedence = pyo.Constraint(expr=model.T[2, 1] >= model.Del[1])


def opening_cost(model: Any) -> None:
    """Each factory that is used adds 30 to the production cost."""
    model.Open = pyo.Var(sorted({s for _, s in model.routes}), domain=pyo.Binary)
    model.only_if_open = pyo.Constraint(model.routes, rule=lambda m, i, s: m.MU[i, s] <= m.Open[s])
    model.eq1c_production_cost.expr += 30 * sum(model.Open.values())
