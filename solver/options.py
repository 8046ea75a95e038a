"""The options of a solve, checked before any work."""

from dataclasses import asdict, dataclass, field
from math import inf
from time import monotonic
from typing import Any

from ..core.budget import Budget, cores
from ..heuristic.ga import ALGORITHMS, GASettings
from ..problem.errors import InputError
from ..problem.numbers import non_negative, whole
from .methods import check_method

_MAX_THREADS = 1024
_MAX_SEED = 2**64 - 1
# Solvers take seeds of 31 bits.
_SOLVER_SEEDS = 2**31


@dataclass(frozen=True, kw_only=True)
class SolveOptions:
    """The options of `solve`, and the moment from which its time limit counts."""

    method: str
    time_limit: float | None
    threads: int | None
    seed: int
    solver: str
    ga: GASettings | None = None
    started: float = field(default_factory=monotonic)

    def __post_init__(self) -> None:
        check_method(self.method, self.solver)
        if not isinstance(self.ga, GASettings | None):
            raise InputError(f"ga must be a GASettings, not {self.ga!r}")
        if self.ga and self.method not in ALGORITHMS:
            raise InputError(f"only a genetic algorithm takes its parameters, not {self.method}")
        self.budget()

    def budget(self) -> Budget:
        """The budget of the whole call."""
        return make_budget(self.time_limit, self.threads, self.seed, self.started)

    def recorded(self, budget: Budget) -> dict[str, Any]:
        """What a result file keeps of them."""
        limit = None if self.time_limit in (None, inf) else non_negative(self.time_limit, "")
        recorded = {"method": self.method, "time_limit": limit, "threads": budget.threads}
        if self.method in ALGORITHMS:
            return {**recorded, "ga": asdict(self.ga or GASettings())}
        return {**recorded, "solver": self.solver}


def make_budget(
    time_limit: float | None, threads: int | None, seed: int, started: float | None = None
) -> Budget:
    """A budget from a user's options. None stands for no limit, and for all cores."""
    seconds = inf if time_limit in (None, inf) else non_negative(time_limit, "the time limit")
    return Budget(
        deadline=(monotonic() if started is None else started) + seconds,
        threads=cores() if threads is None else whole(threads, "threads", 1, _MAX_THREADS),
        seed=whole(seed, "the seed", 0, _MAX_SEED) % _SOLVER_SEEDS,
    )
