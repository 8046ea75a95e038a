"""One small shop with awkward names, and what each kind of search makes of it."""

import matplotlib
import pytest

import dfjsp
from dfjsp import Downtime, Instance, Option, Order, Route, Schedule, Setup, Step, Unit

matplotlib.use("agg")


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    import matplotlib.pyplot as plt

    plt.close("all")


@pytest.fixture(scope="session")
def shop():
    """Three orders. The first unit is fast and dirty, the second slow and clean."""

    def order(name, time):
        fast = [[Option("$a^$", time)], [Option("_b", 2)]]
        slow = [[Option("<i>c", 3 * time)]]
        return Order(
            name,
            (
                Route("$\\fast$", fast, transport_time=4, pollution=time + 1, quality=1),
                Route("</svg>&amp;", slow, transport_time=9, pollution=1, quality=time),
            ),
        )

    units = (Unit("$\\fast$", ("$a^$", "_b", "idle")), Unit("</svg>&amp;", ("<i>c",)))
    orders = (order("</script><b>x", 5), order("$x_1$", 4), order("_007", 3))
    return Instance("</title><u>shop", units, orders)


@pytest.fixture(scope="session")
def plan():
    return Schedule(
        (
            Step("</script><b>x", 1, "$\\fast$", "$a^$", 0, 5),
            Step("</script><b>x", 2, "$\\fast$", "_b", 5, 7),
            Step("$x_1$", 1, "$\\fast$", "$a^$", 5, 9),
            Step("$x_1$", 2, "$\\fast$", "_b", 9, 11),
            Step("_007", 1, "</svg>&amp;", "<i>c", 0, 9),
        )
    )


@pytest.fixture(scope="session")
def result(shop):
    return dfjsp.solve(shop, "delivery_time")


@pytest.fixture(scope="session")
def ga_result(shop):
    return dfjsp.solve(shop, "delivery_time", method="cga")


@pytest.fixture(scope="session")
def front(shop):
    return dfjsp.pareto(shop, ("delivery_time", "pollution"))


@pytest.fixture(scope="session")
def paused_shop():
    """At best A runs from 1 to 4 and B from 9 to 12, after a set-up within downtime."""
    red, white = "<b>red", "</script>white"
    setups = [Setup("M", None, red, 1), Setup("M", red, white, 3), Setup("M", None, white, 20)]
    unit = Unit("U", ["M", "idle"], setups, [Downtime("M", 4, 9), Downtime("idle", 2, 1e14)])
    routes = [Route("U", [[Option("M", 3)]])]
    return Instance(
        "paused", [unit], [Order("A", routes, family=red), Order("B", routes, family=white)]
    )


@pytest.fixture(scope="session")
def paused_result(paused_shop):
    return dfjsp.solve(paused_shop, "delivery_time")


@pytest.fixture(scope="session")
def paused_front(paused_shop):
    return dfjsp.pareto(paused_shop, ("delivery_time", "makespan"))


@pytest.fixture(scope="session")
def experiment_folder(shop, tmp_path_factory):
    from dfjsp.benchmarks import compare

    def in_turn(instance, goal, seed):
        return [
            {"order": order.name, "operation": n, "unit": route.unit, "machine": options[0].machine}
            for order in instance.orders
            for route in order.routes[:1]
            for n, options in enumerate(route.operations, 1)
        ]

    def broken(instance, goal, seed):
        raise ValueError("<b>no luck")

    folder = tmp_path_factory.mktemp("experiment") / "runs"
    compare([shop], [in_turn, broken], goal="delivery_time", runs=2, workers=1, out=folder)
    return folder


@pytest.fixture(scope="session")
def ranked(tmp_path_factory):
    """Three heuristics on two instances, with a front."""
    from dfjsp.benchmarks import compare, read_experiment

    folder = tmp_path_factory.mktemp("ranked") / "runs"
    three, front = ["cga", "ga-topkor", "ga-vikor"], ["production_cost", "quality"]
    compare(["table8-04", "table8-10"], three, front=front, runs=2, workers=1, out=folder)
    return read_experiment(folder)
