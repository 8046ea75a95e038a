"""Which kernels there are to compile, and what a result says if it had to wait for them."""

import warnings
from contextlib import AbstractContextManager
from math import inf

from ..core.budget import Budget
from ..core.compiling import Jobs, Watch, take_jobs, watching
from ..core.costs import make_costs
from ..core.shop import make_shop
from ..core.subproblem import Incumbent, Subproblem
from ..exact import deadline
from ..exact.certificate import scribe
from ..exact.lagrangian import workers
from ..heuristic import ga, tabu
from ..heuristic.local_search import improve
from ..problem.errors import DfjspWarning
from ..problem.goals import Linear
from ..problem.instance import Instance
from ..problem.parts import Option, Order, Route, Unit


def _contested() -> Incumbent:
    """Two orders for one machine, so that no plain bound closes the gap."""
    orders = tuple(Order(name, (Route("unit", ((Option("machine", 1),),)),)) for name in "AB")
    shop = make_shop(Instance("warm-up", (Unit("unit", ("machine",)),), orders))
    return Incumbent(Subproblem(shop, make_costs(shop, Linear({"delivery_time": 1}))))


# The longest first, but the two for a makespan in a row. The kernels of fronts take a moment only,
# and are compiled in place.
JOBS: Jobs = {
    "dfjsp.exact.lagrangian": lambda: workers.warm_up(_contested()),
    "dfjsp.heuristic.tabu": lambda: tabu.warm_up(_contested().subproblem),
    "dfjsp.exact.deadline": lambda: deadline.warm_up(_contested().subproblem.shop.arrays),
    "dfjsp.heuristic.local_search": lambda: improve(_contested(), Budget(inf)),
    "dfjsp.heuristic.ga": ga.warm_up,
    "dfjsp.exact.certificate": lambda: scribe.warm_up(_contested().subproblem.shop.arrays),
}


def compiler(folder: str, first: str) -> None:
    """What a background process runs."""
    take_jobs(JOBS, folder, first)


def compiling_in_background() -> AbstractContextManager[Watch]:
    """Within the block, kernels that are not cached are compiled by other processes."""
    return watching(Watch(JOBS, compiler))


def explain_cold_start(watch: Watch, budget: Budget) -> None:
    """Say why an answer without a proof is weak, if compiling is the cause."""
    if watch.missed and budget.remaining < 1:
        warnings.warn(
            "time went into compiling kernels, so this answer is weaker than it need be; what is "
            "left goes on in the background, so run this again in a minute",
            DfjspWarning,
            stacklevel=4,
        )
