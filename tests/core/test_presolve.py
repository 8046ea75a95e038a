"""What presolve may drop."""

from dfjsp.problem.instance import Instance
from dfjsp.problem.parts import Option, Order, Route, Unit
from support.models import incumbent_for, presolved


def test_a_slow_machine_is_dropped_only_where_it_cannot_help():
    options = [Option("Fast", 1, 9), Option("Slow", 10**7, 1)]
    instance = Instance(
        "slow", [Unit("U", ["Fast", "Slow"])], [Order("O", [Route("U", [options])])]
    )

    def kept(goal, **at_most):
        return presolved(incumbent_for(instance, goal, **at_most))[1].kept.tolist()

    assert kept("delivery_time") == kept("production_cost", makespan=5) == [True, False]
    assert kept("production_cost") == kept("makespan", production_cost=5) == [False, True]
